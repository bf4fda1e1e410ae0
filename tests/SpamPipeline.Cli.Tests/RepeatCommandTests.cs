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
             {"preparation":0.001,"leakedStart":0.003,"readout0":0.006,"readout1":0.008},
             {"qubit":1,"preparation":0.001,"readout0":0.006,"readout1":0.008,"readLeakage":0.02}]}}
            """
        );
        await _spam.TextAsync("device", "add", "lab", device);
        await _spam.TextAsync("sweep", "run", "lab", "--protocols", "repeat", "--shots", "100000000", "--seed", "1");

        var shown = await _spam.TextAsync("calibration", "show", "lab");
        Assert.Matches(@"(?m)^\s*0\s+0\.00100 ±0\.00001 .* 0\.0030\d .* 0\.00599 .* 0\.00799 .* ok\s*$", shown);
        Assert.Matches(@"(?m)^\s*1\s.* poor\s*$", shown);
    }

    [Fact]
    public async Task A_calibration_shows_both_methods_and_which_one_it_uses()
    {
        var device = _spam.File(
            "lab.json",
            """
            {"backend":"simulator","qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz","simulator":{
             "qubits":[{"preparation":0.002,"readout0":0.02,"readout1":0.03}],"couplers":[{"depolarizing":0.01}]}}
            """
        );
        await _spam.TextAsync("device", "add", "lab", device);
        await _spam.TextAsync("sweep", "run", "lab", "--protocols", "separate,repeat", "--seed", "1");

        var shown = await _spam.TextAsync("calibration", "show", "lab");
        Assert.Contains("ok, preparation by repeat", shown);
        Assert.Matches(@"(?m)separate .* repeat .* agreement .*\n.*\n\s*0\s.* agree ", shown);
    }
}
