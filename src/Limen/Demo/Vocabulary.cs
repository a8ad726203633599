namespace Limen.Demo;

/// <summary>What a CoA or Disconnect request asks of a device.</summary>
internal enum Order
{
    Disconnect,
    Reauthenticate,
    BouncePort,
    ShutDownPort,
}

/// <summary>Acct-Status-Type (RFC 2866, 5.1).</summary>
internal enum StatusType : uint
{
    Start = 1,
    Stop = 2,
    InterimUpdate = 3,
}

/// <summary>Acct-Terminate-Cause (RFC 2866, 5.10, and RFC 3580, 2.1).</summary>
internal enum TerminateCause : uint
{
    UserRequest = 1,
    LostCarrier = 2,
    AdminReset = 6,
    AdminReboot = 7,
    ReauthenticationFailure = 20,
}
