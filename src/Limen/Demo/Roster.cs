using System.Net;
using Limen.Core.Identities;
using Limen.Hosting;

namespace Limen.Demo;

/// <summary>Who is on the simulated campus. The MACs are locally administered, and the addresses reserved for examples.</summary>
internal static class Roster
{
    private const ulong MacBase = 0x0200_5E00_0000;
    private const int Printers = 10;
    private const int Phones = 20;
    private const int Laptops = 40;

    public static MacAddress Printer { get; } = new(MacBase + Printers);

    public static MacAddress MistypingLaptop { get; } = new(MacBase + 90);

    public static MacAddress UnknownCamera { get; } = new(MacBase + 91);

    public static List<Station> Create(IReadOnlyList<SimulatedDevice> switches, SimulatedDevice accessPoint) =>
    [
        .. Enumerable.Range(Printers, 3).Select(n =>
            new Station(Mac(n), Address(n), switches[n % switches.Count], n) { Group = "Printers" }),
        .. Enumerable.Range(Phones, 6).Select(n =>
            new Station(Mac(n), Address(n), switches[n % switches.Count], n) { Group = "Phones" }),
        .. Enumerable.Range(Laptops, 8).Select(n =>
            new Station(Mac(n), Address(n), n % 2 == 0 ? accessPoint : switches[n % switches.Count], n)
            {
                User = Employee(n - Laptops + 1),
            }),
        new(MistypingLaptop, Address(90), accessPoint, 1) { User = Employee(9), MistypesPassword = true },
        new(UnknownCamera, Address(91), switches[0], 2),
    ];

    private static MacAddress Mac(int number) => new(MacBase + (ulong)number);

    private static IPAddress Address(int number) => new([198, 51, 100, (byte)number]);

    private static Account Employee(int number) => new($"demo-user{number}", FirstAdministrator.GeneratePassword(), "Employees");
}
