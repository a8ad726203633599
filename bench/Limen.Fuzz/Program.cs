using System.Runtime.InteropServices;
using Limen.Fuzz;
using Limen.Fuzz.Targets;
using SharpFuzz;

// Instrumented code needs a map to count in before the fuzzer has given it the real one.
unsafe
{
    SharpFuzz.Common.Trace.SharedMem = (byte*)NativeMemory.AllocZeroed(1 << 16);
}

ITarget? target = args.ElementAtOrDefault(1) switch
{
    "radius" => new RadiusTarget(),
    "eap" => new EapTarget(),
    "mschapv2" => new MsChapV2Target(),
    "sensor" => new SensorTarget(),
    "dhcp" => new DhcpTarget(),
    "syslog" => new SyslogTarget(),
    "filters" => new FiltersTarget(),
    _ => null,
};

switch (args)
{
    case ["fuzz", _] when target is not null:
        // Compiling would make the seeds look slow, and AFL++ spends little time on slow inputs.
        target.Seeds.ToList().ForEach(target.Run);
        Fuzzer.Run(stream =>
        {
            // AFL++ gives up if its first run counts no edge, and that run's input can be empty, which some targets ignore.
            _ = Limen.Radius.RadiusPacket.TryParse([], out _, out _);
            using var input = new MemoryStream();
            stream.CopyTo(input);
            target.Run(input.ToArray());
        });
        return 0;
    case ["seed", _, var folder] when target is not null:
        foreach (var (index, seed) in target.Seeds.Index())
        {
            File.WriteAllBytes(Path.Combine(folder, $"{index}"), seed);
        }

        return 0;
    case ["replay", _, _, ..] when target is not null:
        return Array.FindAll(args[2..], file => Fails(target, file)).Length == 0 ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: fuzz TARGET | seed TARGET FOLDER | replay TARGET FILE...   (bench/fuzz runs these)");
        return 2;
}

static bool Fails(ITarget target, string file)
{
    try
    {
        target.Run(File.ReadAllBytes(file));
        return false;
    }
    catch (Exception finding)
    {
        Console.Error.WriteLine($"{file}: {finding}");
        return true;
    }
}
