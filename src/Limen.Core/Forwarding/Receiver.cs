using System.Buffers.Text;
using System.Security.Cryptography;
using Limen.Core.Configuration;

namespace Limen.Core.Forwarding;

/// <summary>What a receiver can ask for. The names are stored.</summary>
[Flags]
public enum EventKinds
{
    Login = 1,
    Accounting = 2,
    Coa = 4,
    Audit = 8,

    All = Login | Accounting | Coa | Audit,
}

/// <summary>Another system that is sent events: a syslog server or a webhook.</summary>
public sealed record Receiver : Entity
{
    /// <summary>Each has a thread, and reads the log for itself.</summary>
    private const int MaxReceivers = 16;
    private const int MaxUrlBytes = 2048;

    // Standard Webhooks, "Signature scheme".
    private const string SecretPrefix = "whsec_";
    private const int LeastKeyBytes = 24, MostKeyBytes = 64;

    /// <summary>
    /// <c>tcp://</c> or <c>tls://</c> for syslog, <c>http://</c> or <c>https://</c> for a webhook. It is sealed, because a
    /// webhook's query often holds a token.
    /// </summary>
    public Secret? Url { get; init; }

    public EventKinds Events { get; init; } = EventKinds.All;

    /// <summary>Signs a webhook's requests: <c>whsec_</c> and the key in Base64.</summary>
    public Secret? SigningSecret { get; init; }

    /// <summary>In PEM, the only CAs that its certificate may come from. Null means the system's.</summary>
    public string? CaCertificates { get; init; }

    /// <summary>The URL without its query, to be shown.</summary>
    public string Address => Url?.Reveal().Split('?') is [var address, .. var query] ? address + (query is [] ? "" : "?…") : "";

    public bool IsWebhook => Target()?.Scheme is "http" or "https";

    public bool UsesTls => Target()?.Scheme is "tls" or "https";

    public static Secret NewSigningSecret() => new(SecretPrefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32)));

    /// <summary>Null unless the URL is one.</summary>
    public Uri? Target() => Uri.TryCreate(Url?.Reveal(), UriKind.Absolute, out var uri) ? uri : null;

    /// <summary>Empty unless the secret is well formed.</summary>
    public byte[] SigningKey() => SigningSecret?.Reveal() is { } text
        && text.StartsWith(SecretPrefix, StringComparison.Ordinal) && Base64.IsValid(text.AsSpan(SecretPrefix.Length))
        ? Convert.FromBase64String(text[SecretPrefix.Length..])
        : [];

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.That(check.Config.All<Receiver>().Count <= MaxReceivers, "name", $"there can be {MaxReceivers} receivers at most");
        check.Secret("url", Url, MaxUrlBytes, required: true);
        check.That(Events != 0 && EventKinds.All.HasFlag(Events), "events", "choose at least one kind of event");
        check.Authorities("caCertificates", CaCertificates);
        if (Url is null)
        {
            return;
        }

        if (Target() is not { Host.Length: > 0, Port: not 0, Fragment: "" } uri
            || !(IsWebhook || uri is { Scheme: "tcp" or "tls", PathAndQuery: "/" })
            || Url.Reveal().Any(c => char.IsControl(c) || char.IsWhiteSpace(c)))
        {
            check.That(false, "url", "it must be tcp://HOST[:PORT] or tls://HOST[:PORT] for syslog, or a webhook's http(s) URL");
            return;
        }

        check.That(uri.UserInfo.Length == 0, "url", "it must not hold a user name or a password");
        check.That(CaCertificates is null || UsesTls, "caCertificates", "only tls:// and https:// check a certificate");
        check.That(IsWebhook || SigningSecret is null, "signingSecret", "only a webhook is signed");
        check.That(
            !IsWebhook || SigningKey().Length is >= LeastKeyBytes and <= MostKeyBytes,
            "signingSecret",
            $"it must be {SecretPrefix} and then {LeastKeyBytes} to {MostKeyBytes} bytes in Base64");
    }
}
