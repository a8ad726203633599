namespace Limen.Demo;

/// <summary>The campus's devices. The warehouse's switch falls silent a day before the present.</summary>
internal sealed record Site(
    SimulatedDevice Floor1, SimulatedDevice Floor2, SimulatedDevice Lobby, SimulatedDevice Warehouse, SimulatedDevice AccessPoint)
{
    public SimulatedDevice[] All => [Floor1, Floor2, Lobby, Warehouse, AccessPoint];

    public SimulatedDevice Wired(int number) => number % 2 == 0 ? Floor1 : Floor2;
}
