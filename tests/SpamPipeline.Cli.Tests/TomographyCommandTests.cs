namespace SpamPipeline.Cli.Tests;

public sealed class TomographyCommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task The_fidelitys_interval_allows_for_drift_unless_the_flag_says_none()
    {
        string[] command =
        [
            "tomography",
            Workspace.Example("bell.json"),
            "--qubits",
            "0,1",
            "--calibration",
            Workspace.Example("calibration.json"),
            "--target",
            _spam.File("target.json", "[0.70711,0,0,0.70711]"),
        ];

        Assert.Contains("drift error of 0.0", await _spam.TextAsync(command));
        Assert.DoesNotContain("drift error", await _spam.TextAsync([.. command, "--drift", "0"]));
    }
}
