using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SpamPipeline.Cli.Tests;

public sealed partial class InputOptionTests : IDisposable
{
    // Qubit 3 reads 1 in three shots of four. Then <Z> is (1 − 2·P(1) + spam0 − spam1) / contrast.
    private const double Z = (1 - 1.5 + 0.1 - 0.2) / 0.7;
    private const string GridKeys = """{"records":{"q(0, 1)":[[0],[0],[0],[1]],"q(0, 0)":[[1],[1],[0],[1]]}}""";

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task The_advice_for_an_unused_register_works_and_one_line_says_how_it_was_read()
    {
        const string Counts = """{"01 00":3,"00 00":1}""";
        var refusal = await _spam.RunAsync(Mitigate(Counts, "--qubits", "3,5"));
        Assert.Equal(2, refusal.Exit);

        var advised = Advice().Match(refusal.Error).Groups[1].Value;
        var followed = await _spam.RunAsync(Mitigate(Counts, "--qubits", advised, "--observable", "Z[2]"));
        Assert.Contains($"<Z[2]> = {Z:F6}", followed.Out);
        Assert.StartsWith(
            "Read the calibration as table: qubits 3, 5.\n"
                + "Read as counts: 4 shots, bit 0 at the right, qubits _, _, 3, 5\n",
            followed.Error.ReplaceLineEndings("\n")
        );
    }

    [Theory]
    [InlineData("-,3")]
    [InlineData("[null, 3]")]
    [InlineData("{1: 3}")]
    public async Task Qubits_may_skip_a_bit(string qubits) =>
        await AssertZAsync(Mitigate("""{"10":2,"11":1,"01":1}""", "--qubits", qubits, "--observable", "Z[1]"));

    [Theory]
    [InlineData("3", "q(0, 0)")]
    [InlineData("3,5", "q(0, 0)", "q(0, 1)")]
    public async Task A_register_may_have_a_comma_in_its_name(string qubits, params string[] registers)
    {
        var flags = registers.SelectMany(name => new[] { "--registers", name });
        await AssertZAsync(Mitigate(GridKeys, ["--qubits", qubits, "--observable", "Z[0]", .. flags]));
    }

    [Fact]
    public async Task One_use_of_registers_is_split_at_its_commas()
    {
        const string Shots = """{"records":{"b":[[0],[0],[0],[1]],"a":[[1],[1],[0],[1]]}}""";
        await AssertZAsync(Mitigate(Shots, "--qubits", "3,5", "--registers", "a,b", "--observable", "IZ"));
    }

    [Fact]
    public async Task A_sweep_takes_a_list_of_counts_in_the_circuits_order()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var id = (await _spam.JsonAsync("sweep", "run", "lab", "--protocols", "readout", "--qubits", "0")).Text("id");
        var circuits = (await _spam.JsonAsync("sweep", "export", id, _spam.Folder)).Items("circuits");
        var counts = circuits.Select(circuit =>
            circuit.Text("qasm").Contains("x $0") ? "{'0': 200, '1': 800}" : "{'0': 950, '1': 50}"
        );

        var ingest = await _spam.RunAsync(
            "sweep",
            "ingest",
            id,
            _spam.File("job.txt", $"[{string.Join(',', counts)}]")
        );
        Assert.Contains($"Read {circuits.Length} circuits as ", ingest.Error);
        var calibration = await _spam.JsonAsync("calibration", "show", "lab");
        Assert.Equal(0.05, calibration.Number("qubits.0.spam0.value"), 0.002);
        Assert.Equal(0.2, calibration.Number("qubits.0.spam1.value"), 0.002);
    }

    [Theory]
    [InlineData("""{"1":3,"0":1}""", "Read as counts: 4 shots")]
    [InlineData("""[{"1":3,"0":1},{"1":5,"0":1}]""", "Read circuit 1 as counts: 6 shots", "--batch")]
    public async Task The_line_on_how_counts_were_read_comes_with_JSON_too(
        string counts,
        string line,
        params string[] flags
    )
    {
        var run = await _spam.RunAsync(Mitigate(counts, ["--qubits", "3", "--json", .. flags]));
        Assert.Contains(line, run.Error);
        Assert.NotNull(JsonNode.Parse(run.Out));
    }

    [Theory]
    [InlineData("_,1,_")]
    [InlineData("{1: 1}")]
    public async Task A_prediction_skips_bits_and_passes_on_its_files_warnings(string qubits)
    {
        await _spam.TextAsync("device", "add", "lab", "--preset", "yu-wei-7");
        await _spam.TextAsync("sweep", "run", "lab", "--protocols", "readout,pauli", "--qubits", "1");
        var calibration = await _spam.JsonAsync("calibration", "show", "lab");
        calibration["warnings"] = JsonNode.Parse("""[{"code":"unusedInput","message":"A column was not used."}]""");
        var file = _spam.File("lab.json", calibration.ToJsonString());
        string[] predict = ["pauli", "predict", "--calibration", file, "--depth", "5", "--counts"];

        var wide = _spam.File("wide.json", """{"000":50,"101":40,"011":10}""");
        var narrow = _spam.File("narrow.json", """{"0":90,"1":10}""");
        var skipping = await _spam.JsonAsync([.. predict, wide, "--qubits", qubits]);
        var plain = await _spam.JsonAsync([.. predict, narrow, "--qubits", "1"]);
        Assert.Equal(plain.Number("divergence"), skipping.Number("divergence"), 1e-12);
        Assert.Contains("unusedInput", skipping.Items("warnings").Select(each => each.Text("code")));
    }

    [GeneratedRegex(@"\(--qubits ([^)]+)\)")]
    private static partial Regex Advice();

    private async Task AssertZAsync(string[] command) =>
        Assert.Equal(Z, (await _spam.JsonAsync(command)).Number("expectations.0.value"), 1e-12);

    private string[] Mitigate(string counts, params string[] options)
    {
        var calibration = _spam.File("errors.csv", "qubit,spam0,spam1\n3,0.1,0.2\n5,0.05,0.15");
        return ["mitigate", _spam.File("counts.json", counts), "--calibration", calibration, .. options];
    }
}
