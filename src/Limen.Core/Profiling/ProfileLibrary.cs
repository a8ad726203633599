using System.Globalization;
using Limen.Core.Configuration;

namespace Limen.Core.Profiling;

/// <summary>The profiles that Limen ships, from ProfileLibrary.txt, whose head describes its form.</summary>
internal static class ProfileLibrary
{
    public const string Phones = "IP-Phones";

    private const int Indent = 2;

    /// <summary>What a parent gets for a clue of one below it: its minimum, and no more.</summary>
    private const int Vouched = 10;

    private static readonly Dictionary<string, string[]> Subjects = new()
    {
        ["vendor"] = [ClueNames.Vendor],
        ["host"] = [ClueNames.HostName],
        ["list"] = [ClueNames.DhcpRequestList],
        ["dhcp"] = [ClueNames.DhcpVendorClass],
        ["user-class"] = [ClueNames.DhcpUserClass],
        ["cdp"] = [ClueNames.CdpPlatform],
        ["cdp-version"] = [ClueNames.CdpVersion],
        ["cdp-can"] = [ClueNames.CdpCapabilities],
        ["lldp"] = [ClueNames.LldpDescription],
        ["lldp-can"] = [ClueNames.LldpCapabilities],
        ["maker"] = [ClueNames.LldpManufacturer],
        ["agent"] = [ClueNames.UserAgent],
        ["vpn"] = [ClueNames.DevicePlatform],
        ["vpn-type"] = [ClueNames.DeviceType],
        ["says"] = [ClueNames.DhcpVendorClass, ClueNames.LldpDescription],
    };

    public static IEnumerable<Entity> Entities =>
    [
        .. Read().SelectMany(root => root.Profiles(null)),
        Logical("Printers", "Printer"),
        Logical(Phones, "IP-Phone"),
        Logical("Cameras", "Camera"),
        Logical("Workstations", "Workstation"),
        Logical("Mobile Devices", "Mobile"),
        Logical("Infrastructure Network Devices", "Access-Point", "Switch", "Router"),
        Logical("Gaming Devices", "Console"),
        Logical("Media Devices", "Media"),
    ];

    private static LogicalProfile Logical(string name, params string[] classes) =>
        new() { Id = StableId.Of($"logical-profile/{name}"), Name = name, Classes = [.. classes] };

    private static List<Draft> Read()
    {
        using var text = new StreamReader(typeof(ProfileLibrary).Assembly.GetManifestResourceStream("ProfileLibrary.txt")!);
        List<Draft> path = [new([])];
        while (text.ReadLine() is { } line)
        {
            var content = line.TrimStart();
            if (content is ['[', .. var heading, ']'])
            {
                var depth = 1 + ((line.Length - content.Length) / Indent);
                path = [.. path[..depth], new(heading.Split(' '))];
                path[^2].Children.Add(path[^1]);
            }
            else if (content is not ("" or ['#', ..]))
            {
                AddCheck(content.Split(' ', 4), path);
            }
        }

        return path[0].Children;
    }

    private static void AddCheck(string[] words, List<Draft> path)
    {
        var certainty = int.Parse(words[0], CultureInfo.InvariantCulture);
        var vouches = char.IsAsciiDigit(words[0][0]);
        var values = words[3].Split('|');
        foreach (var subject in words[1].Split(','))
        {
            foreach (var clue in Subjects[subject])
            {
                path[^1].Add(clue, words[2], values, certainty);
                for (var above = 1; vouches && above < path.Count - 1; above++)
                {
                    path[above].Add(clue, words[2], values, Vouched);
                }
            }
        }
    }

    private sealed class Draft(string[] heading)
    {
        private readonly List<ProfileCheck> _checks = [];

        public List<Draft> Children { get; } = [];

        /// <summary>Lines that differ only in their values make one check, so a clue counts once among them.</summary>
        public void Add(string clue, string comparison, string[] values, int certainty)
        {
            var index = _checks.FindIndex(
                check => (check.Clue, check.Operator, check.Certainty) == (clue, comparison, certainty));
            if (index < 0)
            {
                _checks.Add(new(clue, comparison, [.. values], certainty));
            }
            else
            {
                _checks[index] = _checks[index] with { Values = [.. _checks[index].Values, .. values] };
            }
        }

        public IEnumerable<EndpointProfile> Profiles(Guid? parent)
        {
            var profile = new EndpointProfile
            {
                Id = StableId.Of($"endpoint-profile/{heading[0]}"),
                Name = heading[0],
                ParentId = parent,
                Class = heading is [_, not "generic" and var name, ..] ? name : null,
                Generic = heading[^1] == "generic",
                Checks = [.. _checks],
            };
            return Children.SelectMany(child => child.Profiles(profile.Id)).Prepend(profile);
        }
    }
}
