using Limen.Core.Identities;
using Limen.Hosting;

namespace Limen.Demo;

/// <summary>Who is on the simulated campus.</summary>
internal static class Roster
{
    private const int Printers = 10, Phones = 20, Cameras = 50, Laptops = 100, Troubled = 200;

    public static MacAddress Printer { get; } = Model.HpPrinter.Mac(Printers);

    public static MacAddress MistypingLaptop { get; } = Model.DellLaptop.Mac(Troubled);

    public static MacAddress UnknownCamera { get; } = Model.AxisCamera.Mac(Troubled + 1);

    /// <summary>It is accepted, but its switch lacks the VLAN.</summary>
    public static MacAddress StrandedCamera { get; } = Model.AxisCamera.Mac(Troubled + 5);

    /// <summary>Whatever the hour, the campus's working day began some six hours before <paramref name="present"/>.</summary>
    public static List<Station> Create(Site site, DateTimeOffset present) =>
    [
        .. Enumerable.Range(Printers, 8).Select(n =>
            new Station(n % 3 == 0 ? Model.XeroxPrinter : Model.HpPrinter, n, site.Wired(n)) { Group = CampusPolicy.Printers }),
        .. Enumerable.Range(Phones, 24).Select(n =>
            new Station(n % 4 == 0 ? Model.YealinkPhone : Model.CiscoPhone, n, site.Wired(n)) { Group = CampusPolicy.Phones }),
        .. Enumerable.Range(Cameras, 6).Select(n =>
            new Station(Model.AxisCamera, n, site.Wired(n)) { Group = CampusPolicy.Cameras }),
        .. Enumerable.Range(Laptops, 70).Select(n => Laptop(n, n % 3 == 0 ? site.Wired(n / 3) : site.AccessPoint, present)),
        .. Troubles(site, present),
    ];

    private static Station Laptop(int number, SimulatedDevice device, DateTimeOffset present) =>
        new(number % 4 == 1 ? Model.MacBook : Model.DellLaptop, number, device)
        {
            User = Account(number - Laptops + 1, number % 8 == 7 ? CampusPolicy.Contractors : CampusPolicy.Employees),
            Mistypes = 0.02,
            IsEncrypted = number % 8 == 7 ? null : number % 20 != 4,
            Away = (Around(present.AddHours(-20.5)), Around(present.AddHours(-5.5))),
        };

    private static Station[] Troubles(Site site, DateTimeOffset present) =>
    [
        new(Model.DellLaptop, Troubled, site.AccessPoint)
        {
            User = Account(71, CampusPolicy.Employees),
            Mistypes = 1,
            Patience = TimeSpan.FromMinutes(3),
            Away = Until(present, -2),
        },
        new(Model.AxisCamera, Troubled + 1, site.Floor1) { Away = Until(present, -0.1) },
        new(Model.MacBook, Troubled + 2, site.AccessPoint)
        {
            User = Account(72, CampusPolicy.Contractors) with { Enabled = false },
            Patience = TimeSpan.FromMinutes(7),
            Away = Until(present, -4),
        },
        new(Model.DellLaptop, Troubled + 3, site.Floor2) { User = Account(73, null), Patience = TimeSpan.FromMinutes(25) },
        new(Model.RaspberryPi, Troubled + 4, site.Floor2) { Group = "Blocked List", Patience = TimeSpan.FromMinutes(15) },
        new(Model.AxisCamera, Troubled + 5, site.Lobby)
        {
            Group = CampusPolicy.Cameras, LacksVlan = true, Patience = TimeSpan.FromMinutes(5), Away = Until(present, -3),
        },
        new(Model.Roku, Troubled + 6, site.Lobby),
        new(Model.RaspberryPi, Troubled + 7, site.Lobby),
        new(Model.HpPrinter, Troubled + 8, site.Warehouse)
        {
            Group = CampusPolicy.Printers, Away = (present.AddHours(-25), DateTimeOffset.MaxValue),
        },
    ];

    private static (DateTimeOffset, DateTimeOffset) Until(DateTimeOffset present, double hours) =>
        (DateTimeOffset.MinValue, present.AddHours(hours));

    private static DateTimeOffset Around(DateTimeOffset time) =>
        time.AddHours(2 * (Random.Shared.NextDouble() - Random.Shared.NextDouble()));

    private static Account Account(int number, string? group) =>
        new($"demo-user{number}", FirstAdministrator.GeneratePassword(), group);
}
