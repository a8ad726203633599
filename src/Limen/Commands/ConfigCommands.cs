using System.CommandLine;
using System.Globalization;
using Limen.ConfigFiles;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Logging;
using Limen.Storage.Monitoring;
using Limen.Text;

namespace Limen.Commands;

internal static class ConfigCommands
{
    private const int DefaultCount = 20;

    public static Command Create() => new("config", "The policy, groups and devices as a YAML file, and their history")
    {
        new Verb("export", "Write the configuration as YAML, without secrets, users and endpoints", [], call =>
        {
            ConfigFile.Export(call.ReadConfig(), call.Terminal.Out);
            return Task.CompletedTask;
        }),
        Plan(),
        Apply(),
        History(),
        Rollback(),
    };

    private static Verb Plan()
    {
        var path = Inputs.Word("FILE", "A file like the one that export writes");
        var replay = Inputs.Flag(
            "--replay", "AGE", "Also show whose recorded logins of this long, such as 7d, would end otherwise");
        return new("plan", "Show what applying a file would change, and change nothing", [path, replay], call =>
        {
            var (age, now) = (call.Get(replay, Values.Duration), call.Time.GetUtcNow().UtcDateTime);
            var (file, config) = (ConfigFile.Open(call.Get(path), call.Terminal.Variable), call.ReadConfig());
            var draft = file.Plan(config, now);
            Show(config, draft, call.Terminal);
            if (now - age is { } since)
            {
                var report = WhatIf.Run(config, draft.Config, StoredAttempts.Since(call.OpenData(), since), call.Time, call.Stop);
                ReplayReport.Write(report, call.Terminal.Out);
            }

            return Task.CompletedTask;
        });
    }

    private static Verb Apply()
    {
        var path = Inputs.Word("FILE", "A file like the one that export writes");
        return new("apply", "Make the configuration as a file has it, all at once or not at all", [path], async call =>
        {
            var file = ConfigFile.Open(call.Get(path), call.Terminal.Variable);
            (ConfigSnapshot Before, Draft After) made = default;
            await call.ChangeAsync(edit => made = (edit.Config, file.ApplyTo(edit)), createDirectory: true);
            Show(made.Before!, made.After!, call.Terminal);
        });
    }

    private static Verb History()
    {
        var last = Inputs.Flag("--last", "N", $"How many revisions. Default: {DefaultCount}");
        return new("history", "List the latest revisions, oldest first", [last], call =>
        {
            using var store = call.OpenConfig();
            var revisions = store.Revisions(call.Get(last, Values.Count) ?? DefaultCount);
            foreach (var (number, at, (name, source), action, summary) in revisions.Reverse())
            {
                var time = at.ToString(ServerLog.TimeFormat, CultureInfo.InvariantCulture);
                call.Terminal.Out.WriteLine(Printable.Escape($"{number}  {time}  {name} ({source})  {action}  {summary}"));
            }

            return Task.CompletedTask;
        });
    }

    private static Verb Rollback()
    {
        var revision = new Argument<string?>("REVISION")
        {
            Description = "The revision to return to. Default: the one before the latest",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var dryRun = Inputs.Switch("--dry-run", "Show the difference, and change nothing");
        return new("rollback", "Return to an earlier revision, except for users and endpoints", [revision, dryRun], async call =>
        {
            using var store = call.OpenConfig();
            var before = store.Current;
            var number = call.Parsed.GetValue(revision) is { } text ? Call.Parse(revision.Name, text, Values.Count)
                : before.PolicyRevision > 1 ? before.PolicyRevision - 1
                : throw new OperatorException("Nothing has been changed yet, so there is nothing to undo.");
            var (past, trial) = (store.At(number), new ConfigEdit(before, call.Time.GetUtcNow().UtcDateTime));
            trial.Alone(edit => edit.RollBackTo(past));
            if (!call.Get(dryRun))
            {
                await store.ChangeAsync(Call.Actor, $"{call.Action} {number}", edit => edit.RollBackTo(
                    edit.Config.PolicyRevision == before.PolicyRevision
                        ? past
                        : throw new OperatorException("Somebody changed the configuration just now. Nothing was rolled back.")));
            }

            DifferenceReport.Write(before, trial.Config, call.Terminal.Out);
        });
    }

    private static void Show(ConfigSnapshot before, Draft draft, Terminal terminal)
    {
        DifferenceReport.Write(before, draft.Config, terminal.Out);
        terminal.Out.Flush();
        foreach (var warning in draft.Warnings)
        {
            terminal.Error.WriteLine(Printable.Escape($"Warning: {warning}"));
        }
    }
}
