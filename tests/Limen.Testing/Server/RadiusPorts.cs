using System.Net;

namespace Limen.Testing;

/// <summary>Where a RADIUS server listens.</summary>
public sealed record RadiusPorts(IPEndPoint Authentication, IPEndPoint Accounting);
