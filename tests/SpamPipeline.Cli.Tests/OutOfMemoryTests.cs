using System.Diagnostics;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Cli.Tests;

public sealed class OutOfMemoryTests : IDisposable
{
    private const int HeapBytes = 32 << 20;

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_file_too_large_for_the_memory_gives_one_line_of_advice_and_exit_1()
    {
        var huge = _spam.File("decays.json", "{" + new string(' ', 2 * HeapBytes) + "}");
        string[] args = [typeof(SpamTool).Assembly.Location, "pauli", "fit", huge, "--data", _spam.Store];
        var start = new ProcessStartInfo("dotnet", args) { RedirectStandardError = true };
        start.Environment["DOTNET_GCHeapHardLimit"] = $"{HeapBytes:X}";
        var stop = TestContext.Current.CancellationToken;

        using var tool = Process.Start(start)!;
        var error = await tool.StandardError.ReadToEndAsync(stop);
        await tool.WaitForExitAsync(stop);

        Assert.Equal(1, tool.ExitCode);
        Assert.StartsWith("error: Out of memory.", error, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', error.TrimEnd());
    }
}
