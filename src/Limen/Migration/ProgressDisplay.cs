namespace Limen.Migration;

/// <summary>A bar that redraws itself on a terminal; elsewhere a line now and then, and one when a stage ends.</summary>
internal sealed class ProgressDisplay(TextWriter output, bool isTerminal, TimeProvider time) : IDisposable
{
    private const int BarWidth = 24;

    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);

    private long _lastLine = time.GetTimestamp();
    private int _drawn;

    public void Show(string stage, int done, int total)
    {
        if (isTerminal)
        {
            var filled = done >= total ? BarWidth : (int)((long)BarWidth * done / total);
            var bar = $"{stage,-24} [{new string('#', filled),-BarWidth}] {done:N0} of {total:N0}";
            output.Write($"\r{bar.PadRight(_drawn)}");
            _drawn = bar.Length;
        }
        else if (done >= total || time.GetElapsedTime(_lastLine) >= LineInterval)
        {
            output.WriteLine($"{stage}: {done:N0} of {total:N0}");
            _lastLine = time.GetTimestamp();
        }
    }

    public void Dispose() => output.Write(_drawn == 0 ? "" : $"\r{new string(' ', _drawn)}\r");
}
