using System.CommandLine;
using Limen.Profiling;
using Limen.Storage;

namespace Limen.Commands;

/// <summary>The table that says who made a MAC address.</summary>
internal static class VendorCommands
{
    public static Command Create()
    {
        var source = Inputs.Word("DIR", "Where the IEEE's oui.csv, mam.csv, oui36.csv and iab.csv are");
        source.DefaultValueFactory = _ => MacVendorsRegistry.DebianDirectory;
        return new("vendors", "Keep the table of MAC vendors up to date")
        {
            new Verb("refresh", "Make the table anew from the IEEE's listings", [source], call =>
            {
                var owners = MacVendorsRegistry.Read(call.Get(source));
                var path = call.OpenData(create: true).Combine(MacVendors.FileName);
                DataDirectory.WritePrivate(path, MacVendorsTable.Write(owners));
                return call.Terminal.Out.WriteLineAsync($"Wrote {owners.Count} prefixes to {path}.");
            }),
        };
    }
}
