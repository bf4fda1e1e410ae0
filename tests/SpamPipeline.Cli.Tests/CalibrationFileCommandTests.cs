namespace SpamPipeline.Cli.Tests;

public sealed class CalibrationFileCommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_files_dialect_and_unused_columns_reach_standard_error_and_the_result()
    {
        var (_, output, error) = await _spam.RunAsync([.. Mitigate("qubit,spam0,spam1,prepp\n0,.1,.1,.01"), "--json"]);
        Assert.Contains("Read the calibration as table: qubits 0; not used: 'prepp'.", error);
        Assert.Contains("unusedInput", output);
    }

    [Fact]
    public async Task The_calibrations_own_shots_enter_the_error_bar_as_the_warning_advises()
    {
        var mitigate = Mitigate("qubit,spam0,spam1\n0,.1,.1");
        Assert.Contains("--calibration-shots", (await _spam.JsonAsync(mitigate)).Text("warnings.0.message"));

        // At Z = 0, the counts give the variance 1 / 10,000, and each of the two errors 0.1 · 0.9 / 1,000.
        var result = await _spam.JsonAsync([.. mitigate, "--calibration-shots", "1000"]);
        Assert.Equal(Math.Sqrt(1e-4 + 2 * 9e-5) / 0.8, result.Number("expectations.0.stdError"), 1e-4);
        Assert.DoesNotContain("calibrationErrorUnknown", result.ToJsonString());
    }

    [Fact]
    public async Task A_time_chooses_among_a_tables_dates()
    {
        var mitigate = Mitigate("qubit,spam0,spam1,date\n0,0,.2,2026-02-01\n0,.1,.1,2026-02-02");
        var result = await _spam.JsonAsync([.. mitigate, "--at", "2026-02-01T12:00:00Z"]);
        Assert.Equal(-0.2 / 0.8, result.Number("expectations.0.value"), 1e-12);
    }

    [Theory]
    [InlineData("simulator")]
    [InlineData("external")]
    public async Task IBMs_table_defines_a_device_and_then_calibrates_it(string backend)
    {
        var table = _spam.File(
            "download.csv",
            "Qubit,Prob meas0 prep1,Prob meas1 prep0,CZ error\n0,0.04,0.02,1:0.005\n1,0.05,0.01,0:0.005\n"
        );
        var device = await _spam.JsonAsync("device", "add", "lab", table, "--backend", backend);
        Assert.Equal(("cz", 0.005), (device.Text("twoQubitGate"), device.Number("couplingErrors.0")));
        Assert.Equal(backend == "simulator", device["simulator"] is not null);
        Assert.Equal(
            0.02,
            (await _spam.JsonAsync("calibration", "import", "lab", table)).Number("qubits.0.spam0.value")
        );
    }

    [Fact]
    public async Task A_saved_matrix_takes_its_order_from_a_flag_or_from_the_query()
    {
        var matrix = Path.Combine(_spam.Folder, "matrix.npz");
        await File.WriteAllBytesAsync(matrix, SavedMatrix.File, TestContext.Current.CancellationToken);
        var counts = _spam.File("counts.json", """{"0":9,"1":1}""");
        string[] mitigate = ["mitigate", counts, "--qubits", "1", "--observable", "Z", "--calibration", matrix];

        Assert.Contains("--calibration-bit-order", (await _spam.RunAsync(mitigate)).Error);
        var result = await _spam.JsonAsync([.. mitigate, "--calibration-bit-order", "left"]);
        Assert.Equal(1, result.Number("expectations.0.value"), 1e-12);

        await SavedMatrix.ImportAsync((await _spam.ServeAsync()).Api);
        var imported = await _spam.JsonAsync("calibration", "import", "saved", matrix, "--bit-order", "right");
        Assert.Equal(0.2, imported.Number("qubits.0.spam1.value"), 1e-12);
    }

    private string[] Mitigate(string table)
    {
        var counts = _spam.File("counts.json", """{"0":5000,"1":5000}""");
        return ["mitigate", counts, "--qubits", "0", "--observable", "Z", "--calibration", _spam.File("c.csv", table)];
    }
}
