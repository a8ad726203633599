using System.Runtime.CompilerServices;
using Limen.Core.Certificates;
using Limen.Core.Configuration;

namespace Limen.Certificates;

/// <summary>An imported certificate as soon as there is one, and otherwise the one in the data directory.</summary>
internal sealed class LiveCertificates(IConfigStore config, ServerCertificates files) : IServerCertificates
{
    private readonly ConditionalWeakTable<ServerCertificate, ServerIdentity> _imported = [];
    private readonly ServerIdentity _eap = files.Eap.ReadIdentity();
    private readonly ServerIdentity _https = files.Https.ReadIdentity();

    public ServerIdentity Current(CertificateUse use) =>
        config.Current.All<ServerCertificate>().Find(ServerCertificate.NameOf(use)) is { } own
        ? _imported.GetValue(own, static certificate => certificate.Load())
        : use == CertificateUse.Eap ? _eap : _https;
}
