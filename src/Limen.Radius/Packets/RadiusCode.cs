namespace Limen.Radius;

/// <summary>The kind of a packet (RFC 2865, 2866, 5176 and 5997).</summary>
public enum RadiusCode : byte
{
    AccessRequest = 1,
    AccessAccept = 2,
    AccessReject = 3,
    AccountingRequest = 4,
    AccountingResponse = 5,
    AccessChallenge = 11,
    StatusServer = 12,
    DisconnectRequest = 40,
    DisconnectAck = 41,
    DisconnectNak = 42,
    CoaRequest = 43,
    CoaAck = 44,
    CoaNak = 45,
}

internal static class RadiusCodeExtensions
{
    /// <summary>These requests carry a random authenticator; the others carry a hash of themselves.</summary>
    public static bool HasRandomAuthenticator(this RadiusCode code) =>
        code is RadiusCode.AccessRequest or RadiusCode.StatusServer;
}
