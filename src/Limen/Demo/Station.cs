using System.Net;
using Limen.Core.Identities;

namespace Limen.Demo;

/// <summary>A simulated endpoint, and where it is plugged in just now. Its number sets its MAC, address and port.</summary>
internal sealed class Station(Model model, int number, SimulatedDevice device)
{
    private const int PortsPerSwitch = 48;

    public MacAddress Mac => model.Mac(number);

    /// <summary>From a range reserved for examples.</summary>
    public IPAddress Address => new([198, 51, 100, (byte)number]);

    public int Port => number;

    /// <summary>Every switch is a stack.</summary>
    public string PortName => $"GigabitEthernet{1 + (number / PortsPerSwitch)}/0/{1 + (number % PortsPerSwitch)}";

    public IEnumerable<SensorValue> Sensed => model.Sensed(number);

    /// <summary>The endpoint group that it is enrolled in for MAB, if it is.</summary>
    public string? Group { get; init; }

    /// <summary>Who logs in on it. Without a user it tries MAB.</summary>
    public Account? User { get; init; }

    /// <summary>The share of its logins that have a wrong password.</summary>
    public double Mistypes { get; init; }

    /// <summary>What a device manager says of its disk, if one knows it.</summary>
    public bool? IsEncrypted { get; init; }

    /// <summary>Its switch cannot apply the VLAN that it is given.</summary>
    public bool LacksVlan { get; init; }

    /// <summary>How long it waits after a refusal.</summary>
    public TimeSpan Patience { get; init; } = Campus.RetryDelay;

    /// <summary>When it is off the network.</summary>
    public (DateTimeOffset From, DateTimeOffset Until) Away { get; init; }

    public SimulatedDevice Device { get; set; } = device;

    /// <summary>Its session, while it has one.</summary>
    public Link? Link { get; set; }

    /// <summary>When it next logs in, be it afresh or to renew its session.</summary>
    public DateTimeOffset Due { get; set; }

    /// <summary>When its device next sends interim accounting.</summary>
    public DateTimeOffset ReportDue { get; set; }
}

/// <summary>Without a group, the server does not know it.</summary>
internal sealed record Account(string Name, string Password, string? Group)
{
    public bool Enabled { get; init; } = true;
}

/// <summary>A session as the device knows it.</summary>
internal sealed record Link(string AuditId, string AccountingId, DateTimeOffset Started)
{
    /// <summary>From the Access-Accept, to be repeated in accounting (RFC 2865, 5.25).</summary>
    public byte[] Class { get; init; } = [];
}
