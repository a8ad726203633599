using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Directories;

/// <summary>Runs a <see cref="DirectoryCheck"/>, which blocks, on a thread of its own.</summary>
internal sealed class DirectoryTester(TimeProvider time) : IDirectoryTester
{
    /// <summary>A test of silent servers holds its thread until each has timed out.</summary>
    private const int MaxRunning = 4;

    private int _running;

    public async Task<DirectoryTest> TestAsync(LdapDirectory directory, string? user, Secret? password)
    {
        try
        {
            if (Interlocked.Increment(ref _running) > MaxRunning)
            {
                throw new OperatorException($"{MaxRunning} tests are running already. Try again in a moment.");
            }

            var lines = new List<string>();
            var works = await Task.Factory.StartNew(
                () => new DirectoryCheck(directory, time, lines.Add).Run(user, password),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            return new(works, lines);
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
    }
}
