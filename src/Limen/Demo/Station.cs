using System.Net;
using Limen.Core.Identities;

namespace Limen.Demo;

/// <summary>A simulated endpoint, and where it is plugged in just now.</summary>
internal sealed class Station(MacAddress mac, IPAddress address, SimulatedDevice device, int port)
{
    public MacAddress Mac => mac;

    public IPAddress Address => address;

    /// <summary>The endpoint group that it is enrolled in for MAB, if it is.</summary>
    public string? Group { get; init; }

    /// <summary>Who logs in on it. Without a user it tries MAB.</summary>
    public Account? User { get; init; }

    public bool MistypesPassword { get; init; }

    public SimulatedDevice Device { get; set; } = device;

    public int Port => port;

    /// <summary>Its session, while it has one.</summary>
    public Link? Link { get; set; }

    /// <summary>When it next tries to log in or, with a session, when its device next reports on it.</summary>
    public DateTimeOffset Due { get; set; }
}

internal sealed record Account(string Name, string Password, string Group);

/// <summary>A session as the device knows it.</summary>
internal sealed record Link(string AuditId, string AccountingId, DateTimeOffset Started)
{
    /// <summary>From the Access-Accept, to be repeated in accounting (RFC 2865, 5.25).</summary>
    public byte[] Class { get; init; } = [];
}
