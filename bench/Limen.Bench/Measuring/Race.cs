namespace Limen.Bench.Measuring;

/// <summary>Compares servers' rates: each gets the window at which it does best, and then they take turns.</summary>
internal static class Race
{
    private const int FirstRunConversations = 1000;

    private static readonly int[] Windows = [4, 16, 64, 128, 256, 1024];

    /// <summary>Prints each contender's figures and returns their median rates, in order.</summary>
    public static async Task<double[]> RunAsync(Effort effort, params Contender[] contenders)
    {
        List<Lane> lanes = [.. contenders.Select(contender => new Lane(contender))];
        foreach (var lane in lanes)
        {
            await lane.TuneAsync(effort.TrialTime);
        }

        for (var run = 0; run < effort.Runs; run++)
        {
            foreach (var lane in lanes)
            {
                await lane.MeasureAsync(effort.RunTime);
            }
        }

        lanes.ForEach(lane => lane.Print());
        return [.. lanes.Select(lane => lane.Median(sample => sample.Rate))];
    }

    private sealed class Lane(Contender contender)
    {
        private readonly List<Sample> _samples = [];
        private int _window = 64;
        private double _conversationsPerSecond;

        public async Task TuneAsync(TimeSpan trialTime)
        {
            // The first runs size the later ones, and let a just-in-time compiler finish.
            await DriveAsync(FirstRunConversations, _window);
            await DriveAsync(Conversations(trialTime * 3), _window);
            var (best, conversations) = (0.0, Conversations(trialTime));
            foreach (var window in Windows)
            {
                var sample = await DriveAsync(conversations, window);
                if (sample.Rate > best)
                {
                    (best, _window) = (sample.Rate, window);
                }
            }

            await DriveAsync(conversations, _window);
        }

        public async Task MeasureAsync(TimeSpan runTime) => _samples.Add(await DriveAsync(Conversations(runTime), _window));

        public double Median(Func<Sample, double> figure) => Timing.Median(_samples.Select(figure));

        public void Print() => Report.Figure(
            contender.Name,
            $"{Median(s => s.Rate),7:N0} requests/s ({_samples.Min(s => s.Rate):N0} to {_samples.Max(s => s.Rate):N0}), "
            + $"window {_window}, CPU per request {Median(s => s.ServerCpu):N1} µs (client {Median(s => s.ClientCpu):N1} µs), "
            + $"{_samples.Sum(s => s.Retransmitted)} retransmitted");

        private int Conversations(TimeSpan time) => 1 + (int)(_conversationsPerSecond * time.TotalSeconds);

        private async Task<Sample> DriveAsync(int conversations, int window)
        {
            var (sample, elapsed) = await contender.DriveAsync(conversations, window);
            _conversationsPerSecond = conversations / elapsed.TotalSeconds;
            return sample;
        }
    }
}
