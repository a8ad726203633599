using System.Net;
using Limen.Core.Certificates;

namespace Limen.Access;

/// <summary>One address and port to take RADIUS on. If it is optional, failing to get it is only a warning.</summary>
public sealed record RadiusPort(IPEndPoint EndPoint, bool Optional = false);

/// <summary>Where RADIUS is served, and how strictly.</summary>
public sealed record AccessOptions
{
    /// <summary><see cref="IPAddress.IPv6Any"/> serves IPv4 as well.</summary>
    public required IReadOnlyList<RadiusPort> Authentication { get; init; }

    public required IReadOnlyList<RadiusPort> Accounting { get; init; }

    public required string NodeName { get; init; }

    /// <summary>For the EAP methods that use TLS.</summary>
    public IServerCertificates? Certificates { get; init; }

    /// <summary>For devices that have no setting of their own.</summary>
    public bool RequireMessageAuthenticator { get; init; }
}
