[assembly: AssemblyFixture(typeof(RunnerGrace))]

namespace SpamPipeline.Testing;

/// <summary>
/// Lets the runner read the last test's result before this process ends. xUnit's runner waits for an ended process only
/// until a minute after the last message that it read, so after a longer test it can report a crash with exit code 0.
/// </summary>
public sealed class RunnerGrace : IAsyncDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    public async ValueTask DisposeAsync() => await Task.Delay(Pause);
}
