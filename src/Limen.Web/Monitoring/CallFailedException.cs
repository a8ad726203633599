using Microsoft.AspNetCore.Http;

namespace Limen.Web.Monitoring;

/// <summary>Ends a call that the client got wrong. The message goes to the client.</summary>
internal sealed class CallFailedException(string message, int status = StatusCodes.Status400BadRequest) : Exception(message)
{
    public int Status => status;
}
