using Limen.Access.Intake;
using Limen.Access.Logins;
using Limen.Core.Attempts;
using Limen.Core.Certificates;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Eap;
using Limen.Eap.Tls;
using Limen.Radius;

namespace Limen.Access.Eap;

/// <summary>What every EAP login needs.</summary>
internal sealed record EapServices(
    PolicyEngine Policy, IConfigStore Config, TimeProvider Time, Func<TlsServerIdentity> Certificate);

/// <summary>
/// One EAP login as the policy sees it. The decision is made when the proof arrives, and held until the method has run to its
/// end: only a method that succeeds lets an accepting decision stand.
/// </summary>
internal sealed class EapLogin : IEapHost
{
    public const string Dot1x = "dot1x";

    /// <summary>With the RADIUS around it, this crosses most paths without IP fragments.</summary>
    private const int DefaultPacketLength = 1020;

    /// <summary>The least Framed-MTU (RFC 2865, 5.12), and the EAPOL header that counts against it (RFC 3579, 2.4).</summary>
    private const int MinMtu = 64, EapolHeaderLength = 4;

    /// <summary>Later rounds are fragments, and would only swell the record.</summary>
    private const int MaxNotedRounds = 16;

    /// <summary>A session with a longer chain is not kept for resumption.</summary>
    private const int MaxKeptChainBytes = 6 * 1024;

    private readonly EapServices _services;
    private readonly EapServer _server;
    private Exchange _exchange;
    private AllowedProtocols _protocols;
    private Step? _mab;
    private EapType _outer, _inner;
    private LoginRequest? _request;
    private Decision? _decision;
    private IReadOnlyList<byte[]>? _chain;
    private ValueList<NamedValue> _certificate;
    private string? _innerName;
    private bool _isExplained, _isHandshaking;
    private int _rounds;

    public EapLogin(EapServices services, Exchange first)
    {
        (_services, _exchange, Connection, _server) = (services, first, first.ReadConnection(), new(this));
        _protocols = ProtocolsFor(Request(Protocol.PeapMsChapV2));
        Trail.Add(Step.AccessRequestReceived);
        Trail.Add(Step.NewConversation);
    }

    public Connection Connection { get; private set; }

    public Trail Trail { get; } = new();

    public bool AwaitsIdentity { get; private set; } = true;

    /// <summary>The authentication rule wants no reply to be sent.</summary>
    public bool IsToBeDropped => _decision?.Verdict.Outcome == Outcome.Dropped;

    /// <summary>The handshake has failed, and all that is awaited is the answer to our alert.</summary>
    public bool IsDoomed => _isExplained && _decision is null;

    public Step SilenceReason => !_isHandshaking ? Step.SupplicantSilent : _outer switch
    {
        EapType.Peap => Step.SilentInPeapHandshake,
        EapType.Tls => Step.SilentInEapTlsHandshake,
        _ => Step.SupplicantSilent,
    };

    int IEapHost.MaxPacketLength => _exchange.Packet.Attributes.GetInteger(AttributeType.FramedMtu) is { } mtu and >= MinMtu
        ? (int)Math.Min(mtu - EapolHeaderLength, DefaultPacketLength)
        : DefaultPacketLength;

    TlsServerIdentity IEapHost.Certificate => _services.Certificate();

    IReadOnlyList<byte[]> IEapHost.TrustedNames =>
        [.. ClientCertificates.TrustedNames(_exchange.Config).Select(name => name.RawData)];

    bool IEapHost.RequiresCryptobinding => _protocols.RequireCryptobinding || ProtocolsFor(_request!).RequireCryptobinding;

    private bool IsMab => _mab is not null && _outer == EapType.Md5;

    public Task<EapTurn> ProcessAsync(Exchange exchange, byte[] message)
    {
        _exchange = exchange;
        if (_rounds++ is > 0 and < MaxNotedRounds)
        {
            Trail.Add(Step.AccessChallengeSent);
            Trail.Add(Step.AccessRequestReceived);
            Trail.Add(Step.ConversationContinued);
        }

        if (AwaitsIdentity && _rounds > 1)
        {
            // An EAP-Start has no User-Name yet.
            Connection = exchange.ReadConnection();
            _protocols = ProtocolsFor(Request(Protocol.PeapMsChapV2));
        }

        return _server.ProcessAsync(message);
    }

    /// <summary>The final decision. If it accepts, the TLS session may be resumed from now on.</summary>
    public Decision Conclude(bool methodSucceeded)
    {
        if (methodSucceeded && _decision is { Verdict.Outcome: Outcome.Accepted } accepted)
        {
            if (accepted.Proof is not null || _chain?.Sum(certificate => certificate.Length) <= MaxKeptChainBytes)
            {
                _server.AllowResumption(new EarlierLogin(_request!.Protocol, _request.UserName, accepted.Proof, _chain));
            }

            Trail.Add(Step.EapSuccessBuilt);
            return WithTls(accepted);
        }

        if (IsToBeDropped)
        {
            return Refusal(Outcome.Dropped);
        }

        Trail.Add(Step.EapFailureBuilt);
        return Refusal(Outcome.Rejected);
    }

    /// <summary>The record of a login that was never finished. A peer that left after a failure is recorded with that.</summary>
    public Attempt Abandon(Step reason)
    {
        Explain(reason, null);
        return Refusal(Outcome.Dropped).ToAttempt(Connection, Trail) with
        {
            Request = AttributeDecoder.WithoutSecrets(_exchange.Packet.Attributes),
        };
    }

    IReadOnlyList<EapType> IEapHost.Methods(EapType tunnel)
    {
        var offers = EapOffers.Of(_protocols, tunnel);
        if (tunnel != EapType.None || (_mab = Mab.Recognise(_exchange.Packet, Connection)) is not { } recognised)
        {
            return offers;
        }

        // A real supplicant whose name is its MAC can still ask for another method.
        Trail.Add(recognised);
        return [EapType.Md5, .. offers.Where(type => type != EapType.Md5)];
    }

    void IEapHost.Note(EapEvent happened, EapType method)
    {
        AwaitsIdentity = false;
        _isHandshaking = happened == EapEvent.HandshakeBegun;
        if (happened is EapEvent.Offered or EapEvent.AskedFor)
        {
            (_outer, _inner) = method is EapType.MsChapV2 or EapType.Gtc ? (_outer, method) : (method, EapType.None);
        }

        if (EapSteps.Of(happened, method) is { } step)
        {
            Trail.Add(step);
        }
    }

    void IEapHost.Fail(EapError reason, string? detail) => Explain(
        reason == EapError.MethodNotAllowed
            ? _protocols.Objection(EapOffers.ProtocolOf(_outer, _inner))!.Value
            : EapSteps.Of(reason, _outer),
        detail);

    async ValueTask<ProofResult> IEapHost.CheckPasswordAsync(PasswordClaim claim)
    {
        if (IsMab)
        {
            Connection = Mab.WithMac(Connection);
            return (await DecideAsync(Request(Protocol.Lookup))).Verdict.Passed ? ProofResult.Right : ProofResult.Wrong;
        }

        var decision = await DecideAsync(Request(claim));
        return decision.Authenticated ? ProofResult.Right
            : decision.MustChangePassword is null ? ProofResult.Wrong
            : ProofResult.RightButMustChange;
    }

    async ValueTask<bool> IEapHost.ChangePasswordAsync(string password, PasswordClaim claim)
    {
        var objection = await NewPassword.StoreAsync(
            _services.Config, _decision!.MustChangePassword!.Value, _request!.Credential!, new(password), Connection);
        if (objection is not null)
        {
            Trail.Fail(Step.NewPasswordRefused, objection);
            return false;
        }

        Trail.Add(Step.PasswordChanged);
        _exchange = _exchange with { Config = _services.Config.Current };
        return (await DecideAsync(Request(claim))).Authenticated;
    }

    bool IEapHost.CheckChain(IReadOnlyList<byte[]> chain) => CheckChain(chain);

    ValueTask<bool> IEapHost.CheckCertificateHolderAsync() => CheckCertificateHolderAsync();

    async ValueTask<bool> IEapHost.CheckResumedAsync(object login)
    {
        var earlier = (EarlierLogin)login;
        if (earlier.Chain is { } chain)
        {
            return CheckChain(chain) && await CheckCertificateHolderAsync();
        }

        var request = Request(earlier.Protocol) with { UserName = earlier.UserName, Credential = earlier.Proof };
        return (await DecideAsync(request)).Authenticated;
    }

    private bool CheckChain(IReadOnlyList<byte[]> chain)
    {
        Trail.Add(Step.ClientCertificateRead);
        var check = ClientCertificates.Check(_exchange.Config, chain, _services.Time.GetUtcNow().UtcDateTime);
        const string CommonName = $"{CertificateFields.Dictionary}:{CertificateFields.CommonName}";
        (_certificate, _innerName) = (check.Fields, check.Fields.FirstOrDefault(fact => fact.Name == CommonName).Value);
        if (check.Failure is { } failure)
        {
            Explain(failure, check.Detail);
            return false;
        }

        _chain = chain;
        return true;
    }

    private async ValueTask<bool> CheckCertificateHolderAsync() =>
        _chain is not null && (await DecideAsync(Request(Protocol.EapTls) with { Certificate = _certificate })).Authenticated;

    private async ValueTask<Decision> DecideAsync(LoginRequest request)
    {
        _request = request;
        _decision = await _services.Policy.DecideAsync(_exchange.Config, request, Trail);
        _isExplained = !_decision.Verdict.Passed;
        return _decision;
    }

    private LoginRequest Request(Protocol protocol) => new(Connection, _exchange.Packet.AttributeBytes, protocol);

    private LoginRequest Request(PasswordClaim claim) => Request(EapOffers.ProtocolOf(_outer, claim)) with
    {
        UserName = claim.UserName,
        Credential = new EapCredential(claim.Proof),
    };

    private AllowedProtocols ProtocolsFor(LoginRequest request) => _services.Policy.ProtocolsFor(_exchange.Config, request);

    // The first failure is the cause. What the peer does on hearing of it is not.
    private void Explain(Step reason, string? detail)
    {
        if (!_isExplained)
        {
            _isExplained = true;
            Trail.Fail(reason, detail);
        }
    }

    private Decision Refusal(Outcome outcome) => WithTls(new()
    {
        UserName = _decision?.UserName ?? _innerName ?? Connection.RadiusUserName,
        Evidence = _decision?.Evidence ?? _certificate,
        Verdict = _decision?.Verdict switch
        {
            null => new()
            {
                Outcome = outcome,
                Method = IsMab ? "mab" : Dot1x,
                Protocol = _inner == EapType.None ? EapSteps.Name(_outer) : EapOffers.ProtocolOf(_outer, _inner).Name(),
                AllowedProtocols = _protocols.Name,
            },
            { Passed: true } overruled => overruled with
            {
                Outcome = outcome,
                AuthorizationRule = null,
                AuthorizationProfiles = [],
                Vlan = null,
                Dacl = null,
                SecurityGroup = null,
            },
            var refused => refused with { Outcome = outcome },
        },
    });

    private Decision WithTls(Decision decision) => _server.Tls is { } tls
        ? decision with { Verdict = decision.Verdict with { TlsVersion = tls.Version, TlsCipher = tls.Cipher } }
        : decision;

    /// <summary>What a resumption is decided on: a tunnel's identity and proof, or EAP-TLS's chain.</summary>
    private sealed record EarlierLogin(Protocol Protocol, string? UserName, EarlierProof? Proof, IReadOnlyList<byte[]>? Chain);
}
