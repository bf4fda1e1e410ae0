namespace SpamPipeline.Cli.Tests;

public sealed class RepeatCommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_calibration_shows_each_qubits_repeated_reads_and_their_fit()
    {
        var device = _spam.File(
            "lab.json",
            """
            {"backend":"simulator","qubitCount":2,"simulator":{"qubits":[
             {"preparation":0.001,"readout0":0.006,"readout1":0.008},
             {"qubit":1,"preparation":0.001,"readout0":0.006,"readout1":0.008,"readLeakage":0.02}]}}
            """
        );
        await _spam.TextAsync("device", "add", "lab", device);
        await _spam.TextAsync("sweep", "run", "lab", "--protocols", "repeat", "--shots", "100000000", "--seed", "1");

        var shown = await _spam.TextAsync("calibration", "show", "lab");
        Assert.Matches(@"(?m)^\s*0\s+0\.00100 ±0\.00001 .* 0\.0060 .* 0\.0080 .* ok\s*$", shown);
        Assert.Matches(@"(?m)^\s*1\s.* poor\s*$", shown);
    }
}
