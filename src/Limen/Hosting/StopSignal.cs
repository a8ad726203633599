using System.Runtime.InteropServices;

namespace Limen.Hosting;

/// <summary>Turns SIGTERM and Ctrl-C into a request to stop cleanly. One that comes during the start waits for its end.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _source;
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal(CancellationToken also)
    {
        _source = CancellationTokenSource.CreateLinkedTokenSource(also);
        _registrations = [PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle)];
    }

    public CancellationToken Token => _source.Token;

    public async Task WaitAsync() => await Task.Delay(Timeout.Infinite, Token)
        .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);

    // The source is left to the collector, because a signal may be on its way to Handle.
    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    // Repeats are harmless too: "dotnet run" passes on a signal that the terminal has already sent to both of us.
    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        _ = _source.CancelAsync();
    }
}
