using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class HostileNameTests(Lab lab)
{
    /// <summary>Each character of a name stands for one byte.</summary>
    [Theory]
    [InlineData("<a>&amp;\"'</user_name>]]>", true)]
    [InlineData("a\u0001\u0008\u001b[2J\u007fz", false)]
    [InlineData("a\r\nz", false)]
    [InlineData("a\u00ff\u00fe\u00c3(z", false)]
    [InlineData("a\u00ed\u00a0\u0080z", false)]
    [InlineData("a\u00ef\u00bf\u00bfz", false)]
    public async Task Any_bytes_in_a_name_give_well_formed_XML(string name, bool isPrintable)
    {
        var mac = lab.NewMac();
        var escaped = string.Concat(Encoding.Latin1.GetBytes(name).Select(b => $"\\{Convert.ToString(b, 8).PadLeft(3, '0')}"));
        string[] attributes = [$"User-Name = \"{escaped}\"", $"NAS-Port-Id = \"{escaped}\"", $"Calling-Station-Id = \"{mac}\""];
        var device = lab.Radclient();
        await device.AuthenticateAsync([.. attributes, "User-Password = \"Wrong-pass-1\""]);
        await device.AccountAsync([.. attributes, "Acct-Status-Type = Start", $"Acct-Session-Id = \"{escaped}\""]);

        using var directory = new TempDirectory();
        string[] calls =
        [
            "Session/ActiveList",
            $"Session/MACAddress/{mac}",
            $"AuthStatus/MACAddress/{mac}/0/0/All",
            $"AcctStatus/MACAddress/{mac}/0",
        ];
        foreach (var path in calls.SelectMany(call => new[] { LimenApi.Monitoring + call, "/ise/mnt/" + call }))
        {
            await File.WriteAllBytesAsync(directory["answer.xml"], await lab.Api.Http.GetByteArrayAsync(path));
            Assert.Equal(new(0, "", ""), await ChildProcess.RunAsync("xmllint", ["--noout", "--nonet", directory["answer.xml"]]));
            Assert.Contains(XElement.Load(directory["answer.xml"]).Descendants("calling_station_id"), id => id.Value == mac);
        }

        var shown = Assert.Single(await lab.Api.AttemptsAsync(mac)).Text("user_name");
        Assert.Matches(isPrintable ? $"^{Regex.Escape(name)}$" : "(?s)^a.+z$", shown);
    }
}
