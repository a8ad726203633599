using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Forwarding;
using Limen.Forwarding;
using Limen.Settings;
using Limen.Text;

namespace Limen.Commands;

internal static class ForwardCommands
{
    private const string UrlHelp = "tcp://HOST[:PORT] or tls://HOST[:PORT] for syslog; https://... or http://... for a webhook";

    private static readonly EventKinds[] Kinds = [.. Enum.GetValues<EventKinds>().Where(kind => kind != EventKinds.All)];

    public static Command Create() => new("forward", "The syslog servers and webhooks that are sent events")
    {
        Add(),
        List(),
        Show(),
        Set(),
        Test(),
        EntityVerbs.Remove<Receiver>(),
    };

    private static Verb Add()
    {
        var (name, url, flags) = (Inputs.Word("NAME", "A name for the receiver"), Inputs.Word("URL", UrlHelp), new Flags());
        return new("add", "Send the events from now on to a receiver", [name, url, .. flags.All], call =>
            SaveAsync(call, flags, call.Get(url), isNew: true, _ => new() { Name = call.Get(name) }));
    }

    private static Verb Set()
    {
        var (name, url, flags) = (Inputs.Word("NAME", "The receiver"), Inputs.Flag("--url", "URL", UrlHelp), new Flags());
        return new("set", "Change the settings given; the receiver keeps its position", [name, url, .. flags.All], call =>
            SaveAsync(call, flags, call.Get(url), isNew: false, config => EntityVerbs.Find<Receiver>(config, call.Get(name))));
    }

    private static Verb List() => new("list", "List the receivers, and how each is doing", [], call =>
    {
        using var store = call.OpenConfig();
        var progress = store.ReadProgress();
        EntityVerbs.WriteTable(call, ["NAME", "URL", "EVENTS", "STATE"], store.Current.All<Receiver>().Select(each =>
            new[] { each.Name, each.Address, Words(each.Events), progress.GetValueOrDefault(each.Id)?.Describe() ?? "" }));
        return Task.CompletedTask;
    });

    private static Verb Show()
    {
        var name = Inputs.Word("NAME", "The receiver");
        return new("show", "Show a receiver's settings, and how it is doing", [name], call =>
        {
            using var store = call.OpenConfig();
            var receiver = EntityVerbs.Find<Receiver>(store.Current, call.Get(name));
            var cas = new X509Certificate2Collection();
            cas.ImportFromPem(receiver.CaCertificates);
            (string Name, string? Value)[] rows =
            [
                ("url", receiver.Address),
                ("events", Words(receiver.Events)),
                ("ca", !receiver.UsesTls ? null
                    : cas.Count == 0 ? "(the system's)" : string.Join("; ", cas.Select(ca => ca.Subject))),
                ("secret", receiver.SigningSecret?.ToString()),
                ("state", store.ReadProgress().GetValueOrDefault(receiver.Id)?.Describe()),
            ];
            foreach (var (label, value) in rows.Where(row => row.Value is not null))
            {
                call.Terminal.Out.WriteLine(Printable.Escape($"{label,-8}{value}"));
            }

            return Task.CompletedTask;
        });
    }

    private static Verb Test()
    {
        var name = Inputs.Word("NAME", "The receiver");
        return new("test", "Send one test event from this machine", [name], async call =>
        {
            using var store = call.OpenConfig();
            var (receiver, now) = (EntityVerbs.Find<Receiver>(store.Current, call.Get(name)), call.Time.GetUtcNow().UtcDateTime);
            var notice = new Notices(call.Settings.Get(Known.NodeName)).Test(now);
            using var link = Link.To(receiver, call.Time);
            try
            {
                await link.SendAsync([notice], CancellationToken.None);
            }
            catch (DeliveryException e)
            {
                store.Audit.Record(new(now, Call.Actor, call.Action, receiver.Name, "failed"));
                throw new OperatorException($"The receiver {receiver.Name} did not take the test event: {e.Message}.", e);
            }

            store.Audit.Record(new(now, Call.Actor, call.Action, receiver.Name, AuditRecord.Done));
            call.Terminal.Out.WriteLine($"The receiver {receiver.Name} took the test event {notice.Id}.");
        });
    }

    private static async Task SaveAsync(Call call, Flags flags, string? url, bool isNew, Func<ConfigSnapshot, Receiver> start)
    {
        var events = call.Get(flags.Events, ParseKinds);
        var ca = call.Get(flags.Ca) is { Length: > 0 } file ? Encoding.UTF8.GetString(TextDecoder.ReadFile(file)) : null;
        var given = call.Get(flags.Secret) is not null || call.Get(flags.AskSecret)
            ? new Secret(call.GetSecret(flags.Secret, "signing secret"))
            : null;
        if (given is not null && call.Get(flags.NewSecret))
        {
            throw new OperatorException($"Give a secret or {flags.NewSecret.Name}, not both.");
        }

        Secret? made = null;
        var changes = await call.ChangeAsync(
            edit =>
            {
                var old = start(edit.Config);
                var receiver = old with { Url = url is null ? old.Url : new(url), Events = events ?? old.Events };
                var needsSecret = receiver.IsWebhook && (given ?? old.SigningSecret) is null;
                made = needsSecret || call.Get(flags.NewSecret) ? Receiver.NewSigningSecret() : null;
                edit.Put(receiver with
                {
                    CaCertificates = call.Get(flags.Ca) is null && receiver.UsesTls ? old.CaCertificates : ca,
                    SigningSecret = given ?? made ?? (receiver.IsWebhook ? old.SigningSecret : null),
                });
            },
            createDirectory: isNew);
        call.Terminal.Out.WriteLine(
            changes is [var change] ? $"{(isNew ? "Added" : "Saved")} the receiver {change.Entity.Name}." : "Nothing changed.");
        if (made is not null)
        {
            call.Terminal.Out.WriteLine($"Its signing secret, which is not shown again: {made.Reveal()}");
        }
    }

    private static string Words(EventKinds events) =>
        string.Join(',', Kinds.Where(kind => events.HasFlag(kind))).ToLowerInvariant();

    private static EventKinds ParseKinds(string text) => text.Split(',', StringSplitOptions.TrimEntries)
        .Select(word => Array.Find(Kinds, kind => word.Equals($"{kind}", StringComparison.OrdinalIgnoreCase)) is var one and not 0
            ? one
            : throw new FormatException($"{Printable.Quote(word)} is not one of {Words(EventKinds.All)}"))
        .Aggregate((all, kind) => all | kind);

    /// <summary>What both <c>add</c> and <c>set</c> take.</summary>
    private sealed class Flags
    {
        public Option<string> Events { get; } = Inputs.Flag("--events", "A,B", $"Any of {Words(EventKinds.All)}. Default: all");

        public Option<string> Ca { get; } =
            Inputs.Flag("--ca", "FILE", "The CAs of the receiver's certificate, in PEM. Default, or if empty: the system's");

        public Option<string> Secret { get; } =
            Inputs.Flag("--secret", "whsec_...", "A webhook's signing secret. Default: one is made, and printed once");

        public Option<bool> AskSecret { get; } =
            Inputs.Switch("--ask-secret", "Ask for that secret, or read it from standard input");

        public Option<bool> NewSecret { get; } = Inputs.Switch("--new-secret", "Make a new signing secret, and print it");

        public Symbol[] All => [Events, Ca, Secret, AskSecret, NewSecret];
    }
}
