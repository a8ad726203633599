namespace Limen.Directories;

/// <summary>A directory could not answer. The message is for the operator, and never holds a password.</summary>
internal sealed class DirectoryException(string message, bool serverIsDown = true) : Exception(message)
{
    /// <summary>False if only this one question failed, so that no login can have a server passed over for the others.</summary>
    public bool ServerIsDown => serverIsDown;
}
