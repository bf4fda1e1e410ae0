using System.Globalization;

namespace SpamPipeline.Cli.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task Help_calls_the_tool_spam()
    {
        Assert.Contains("  spam [command]", await _spam.TextAsync("--help"));
        Assert.Contains("  spam sweep run <DEVICE>", await _spam.TextAsync("sweep", "run", "--help"));
    }

    [Fact]
    public async Task Mitigate_gives_raw_beside_mitigated_values()
    {
        var counts = _spam.File("counts.json", """{"0":80,"1":20}""");
        var calibration = _spam.File("calibration.csv", "qubit,spam0,spam1\n0,0.1,0.1");
        string[] args = ["mitigate", counts, "--calibration", calibration, "--qubits", "0", "--observable", "Z"];

        // The contrast is 0.8, so <Z> goes from 0.6 to 0.75.
        var text = await _spam.TextAsync(args);
        Assert.Matches(@"0 +0\.800000 +0\.875000", text);
        Assert.Matches(@"<Z> = 0\.750000.*raw 0\.600000", text);

        var lines = (await _spam.TextAsync([.. args, "--marginal", "0", "--csv"])).TrimEnd().Split('\n');
        var rows = lines.Skip(1).Select(line => line.Split(',')).ToList();
        double Number(string cell) => Math.Round(double.Parse(cell, CultureInfo.InvariantCulture), 9);
        Assert.Equal(["outcome", "outcome", "marginal", "marginal", "observable"], rows.Select(row => row[1]));
        Assert.Equal([0.8, 0.2, 0.8, 0.2, 0.6], rows.Select(row => Number(row[4])));
        Assert.Equal([0.875, 0.125, 0.875, 0.125, 0.75], rows.Select(row => Number(row[5])));
    }

    [Fact]
    public async Task A_list_says_when_it_stops_short()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var table = "qubit,spam0,spam1,date\n0,0.01,0.02,2026-01-01\n0,0.01,0.02,2026-01-02\n0,0.01,0.02,2026-01-03";
        await _spam.TextAsync("calibration", "import", "lab", _spam.File("days.csv", table));

        Assert.Contains("newest 2 are", (await _spam.RunAsync("calibration", "list", "lab", "--limit", "2")).Error);
        Assert.Empty((await _spam.RunAsync("calibration", "list", "lab", "--limit", "3")).Error);
        Assert.Equal(3, (await _spam.JsonAsync("calibration", "history", "lab", "0", "--all")).Items("history").Length);
    }

    [Fact]
    public async Task A_sweep_and_a_replaced_device_say_what_came_of_them()
    {
        var added = await _spam.RunAsync("device", "add", "lab", _spam.File("lab.json", """{"qubitCount":1}"""));
        Assert.Contains("defaultBackend", added.Error);

        var found = await _spam.TextAsync("sweep", "run", "lab", "--protocols", "readout", "--seed", "1");
        var spam0 = (await _spam.JsonAsync("calibration", "show", "lab")).Number("qubits.0.spam0.value");
        Assert.Contains(spam0.ToString("F4", CultureInfo.InvariantCulture), found);

        var replaced = await _spam.RunAsync("device", "add", "lab", Workspace.Example("lab.json"));
        Assert.Contains("backend: simulator -> external", replaced.Error);
    }

    [Fact]
    public async Task Corrections_say_when_there_is_nothing_to_do()
    {
        await _spam.TextAsync("device", "add", "lab", _spam.File("lab.json", """{"qubitCount":1}"""));
        await _spam.TextAsync("sweep", "run", "lab", "--protocols", "bayes", "--seed", "1");

        var run = await _spam.RunAsync("calibration", "corrections", "lab", "--qasm", "--threshold", "0.4");
        Assert.Equal((0, ""), (run.Exit, run.Out));
        Assert.Contains("nothing to put before your gates", run.Error);
    }
}
