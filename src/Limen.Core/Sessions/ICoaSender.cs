namespace Limen.Core.Sessions;

/// <summary>What to ask a device to do with a session (RFC 5176).</summary>
public enum CoaAction
{
    Reauthenticate,

    /// <summary>Reauthenticate with the method that last succeeded.</summary>
    ReauthenticateLast,

    /// <summary>Reauthenticate, trying every method from the first.</summary>
    ReauthenticateRerun,
    Disconnect,
    BouncePort,
    ShutDownPort,
}

/// <summary>Whether the device did it, and in a sentence what it answered.</summary>
public sealed record CoaResult(bool Done, string Explanation);

/// <summary>Sends a CoA to a session's own device, waits for the answer and records the outcome as an attempt.</summary>
public interface ICoaSender
{
    Task<CoaResult> SendAsync(Session session, CoaAction action);
}
