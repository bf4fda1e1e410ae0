namespace SpamPipeline.Cli.Tests;

public sealed class ClusterCommandTests : IDisposable
{
    /// <summary>Both qubits are misread together in a tenth of the shots, and never alone.</summary>
    private const string FlippedTogether = """
        {"qubits":[{"qubit":0,"spam0":0.1,"spam1":0.1},{"qubit":1,"spam0":0.1,"spam1":0.1}],
         "clusters":[{"qubits":[0,1],"matrix":[[0.9,0,0,0.1],[0,0.9,0.1,0],[0,0.1,0.9,0],[0.1,0,0,0.9]]}]}
        """;

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_sweep_tells_of_its_own_search_alone()
    {
        const string Device = """
            {"qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz",
             "simulator":{"crosstalk":[{"qubit":1,"source":0,"readout0":0.2}]}}
            """;
        await _spam.TextAsync("device", "add", "lab", _spam.File("lab.json", Device));
        string[] sweep = ["sweep", "run", "lab", "--seed", "1", "--protocols"];
        Assert.Matches("Clusters among the 2 qubits .*Z: 1", await _spam.TextAsync([.. sweep, "crosstalk"]));
        Assert.DoesNotContain("Clusters", await _spam.TextAsync([.. sweep, "readout"]));
    }

    [Fact]
    public async Task No_correlations_corrects_each_qubit_alone()
    {
        var counts = _spam.File("counts.json", """{"00":630,"11":70,"01":270,"10":30}""");
        var errors = _spam.File("errors.json", FlippedTogether);
        string[] command = ["mitigate", counts, "--calibration", errors, "--qubits", "0,1", "--observable", "ZZ"];

        // A joint flip leaves the parity at 0.4. Taken alone, each qubit seems to have shrunk it by 0.8.
        var together = await _spam.JsonAsync(command);
        Assert.Equal(0.4, together.Number("expectations.0.value"), 1e-9);
        Assert.Single(together.Items("clusters"));

        var alone = await _spam.JsonAsync([.. command, "--no-correlations"]);
        Assert.Equal(0.4 / (0.8 * 0.8), alone.Number("expectations.0.value"), 1e-9);
        Assert.Null(alone["clusters"]);
    }
}
