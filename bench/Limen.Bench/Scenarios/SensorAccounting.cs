using System.Net;
using System.Text;
using Limen.Bench.Measuring;
using Limen.Radius;

namespace Limen.Bench.Scenarios;

internal sealed class SensorAccounting : IScenario
{
    private const int Endpoints = 20_000;
    private const int Window = 128;
    private const double TargetShare = 0.7;

    public string Name => "sensor";

    public string Description => $"Accounting for {Endpoints:N0} endpoints, with sensor data in every packet and with none";

    public async Task RunAsync(Effort effort, Report report)
    {
        using LimenServer plainServer = new(), sensorServer = new();
        Traffic plainTraffic = new(withSensor: false), sensorTraffic = new(withSensor: true);
        var plain = await StartAsync("Without sensor data", plainServer, plainTraffic);
        var sensor = await StartAsync("With sensor data", sensorServer, sensorTraffic);
        var rates = await Race.RunAsync(effort, plain, sensor);
        Judge(rates[1] / rates[0], "in the steady state");

        // These come last, so that they measure new endpoints and not the just-in-time compiler.
        var passes = new List<(Sample Plain, Sample Sensor)>();
        for (var pass = 1; pass <= Effort.Quick.Runs; pass++)
        {
            plainTraffic.FirstEndpoint = sensorTraffic.FirstEndpoint = pass * Endpoints;
            passes.Add(((await plain.DriveAsync(Endpoints, Window)).Sample, (await sensor.DriveAsync(Endpoints, Window)).Sample));
        }

        var (without, with) = passes.OrderBy(pass => pass.Sensor.Rate / pass.Plain.Rate).ElementAt(passes.Count / 2);
        Report.Figure("First pass, without", $"{without.Rate,7:N0} requests/s, CPU per request {without.ServerCpu:N1} µs");
        Report.Figure("First pass, with", $"{with.Rate,7:N0} requests/s, CPU per request {with.ServerCpu:N1} µs");
        Judge(with.Rate / without.Rate, "when every endpoint is new");

        // The rates mean nothing if the profiler shed the work.
        var all = (passes.Count + 1) * Endpoints;
        var profiled = (int)(await sensorServer.Api.GetAsync("Session/ProfilerCount")).Element("count")!;
        report.Target($"all {all:N0}", $"{profiled:N0} sessions profiled", profiled == all);

        void Judge(double share, string when) =>
            report.Target($"{TargetShare:P0}", $"{share:P0} of the rate {when}", share >= TargetShare);
    }

    private static async Task<Contender> StartAsync(string name, LimenServer server, Traffic traffic)
    {
        await server.RunAsync("device", "add", "campus", "127.0.0.1", "--secret", Campus.Secret);
        await server.StartAsync();
        var contender = new Contender(name, server.Process, server.Radius, traffic.Next);
        await contender.DriveAsync(Endpoints, Window);
        return contender;
    }

    /// <summary>Interim updates for each endpoint in turn. Half are phones with CDP and LLDP, and half Windows laptops.</summary>
    private sealed class Traffic(bool withSensor)
    {
        private const uint InterimUpdate = 3, Ethernet = 15;

        private readonly SharedSecret _secret = new(Campus.Secret);
        private int _sent;

        public int FirstEndpoint { get; set; }

        public Workload Next(int count)
        {
            var first = _sent;
            _sent += count;
            return new(count, Campus.Secret, (i, identifier) => [Update(first + i, identifier)]);
        }

        private static (string Protocol, byte Type, string Value)[] SensorData(int endpoint) => endpoint % 2 == 0
            ?
            [
                ("cdp-tlv", 1, $"SEP0200{endpoint:X8}"), ("cdp-tlv", 4, "\0\0\x04\x90"), ("cdp-tlv", 6, "Cisco IP Phone 8845"),
                ("lldp-tlv", 6, "Cisco IP Phone 8845, V1, sip8845_65.14-1-1"), ("lldp-tlv", 7, "\0\x24\0\x24"),
                ("dhcp-option", 60, "Cisco Systems, Inc. IP Phone CP-8845"),
            ]
            :
            [
                ("dhcp-option", 12, $"LAPTOP-{endpoint:X7}"), ("dhcp-option", 60, "MSFT 5.0"),
                ("dhcp-option", 55, "\x01\x03\x06\x0f\x1f\x21\x2b\x2c\x2e\x2f\x77\x79\xf9\xfc"),
                ("http-tlv", 1, "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/126.0.0.0 Safari/537.36"),
            ];

        private RadiusPacket Update(int number, byte identifier)
        {
            var (round, endpoint) = (number / Endpoints, FirstEndpoint + (number % Endpoints));
            var (device, port) = Math.DivRem(endpoint, 48);
            var packet = PacketBuilder.Request(RadiusCode.AccountingRequest, identifier, _secret);
            packet.AddInteger(AttributeType.AcctStatusType, InterimUpdate);
            packet.AddText(AttributeType.AcctSessionId, Campus.SessionId(endpoint));
            packet.AddInteger(AttributeType.AcctSessionTime, (uint)round);
            packet.AddText(AttributeType.UserName, $"02{endpoint:x10}");
            packet.AddText(AttributeType.CallingStationId, BitConverter.ToString(Convert.FromHexString($"02{endpoint:x10}")));
            packet.AddAddress(AttributeType.NasIpAddress, new IPAddress([127, 1, (byte)(device >> 8), (byte)device]));
            packet.AddInteger(AttributeType.NasPort, (uint)(50_101 + port));
            packet.AddText(AttributeType.NasPortId, $"GigabitEthernet1/0/{port + 1}");
            packet.AddInteger(AttributeType.NasPortType, Ethernet);
            packet.AddText(VendorId.Cisco, CiscoType.AvPair, $"audit-session-id={device:X8}{endpoint:X16}");
            foreach (var (protocol, type, value) in withSensor ? SensorData(endpoint) : [])
            {
                var pair = $"{protocol}=\0{(char)type}\0{(char)value.Length}{value}";
                packet.Add(VendorId.Cisco, CiscoType.AvPair, Encoding.Latin1.GetBytes(pair));
            }

            return packet.Build();
        }
    }
}
