using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Cli.Tests;

/// <summary>Whatever rests on a doubtful calibration says so, on the command line and over HTTP.</summary>
public sealed class WarningTests : IDisposable
{
    private const string Later = "2090-01-01";
    private const string Even = """{"0":50,"1":50}""";
    private const string Settings = $$"""
        [{"basis":"X","counts":{{Even}}},{"basis":"Y","counts":{{Even}}},{"basis":"Z","counts":{{Even}}}]
        """;

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public void Python_makes_no_code_outside_the_catalogue()
    {
        var catalogue = Enum.GetValues<WarningCode>().Select(code => code.Name()).ToList();
        var sources = Directory.GetFiles(
            Path.Combine(Repository.Root, "python", "src"),
            "*.py",
            SearchOption.AllDirectories
        );
        var ofPython = Regex.Matches(string.Concat(sources.Select(File.ReadAllText)), "\"code\": \"(\\w+)\"");

        Assert.NotEmpty(ofPython);
        Assert.All(ofPython, code => Assert.Contains(code.Groups[1].Value, catalogue));
    }

    [Fact]
    public async Task Every_analysis_warns_of_a_stale_calibration_and_an_open_alert()
    {
        await _spam.TextAsync("device", "add", "lab", "--preset", "yu-wei-7");
        var sweep = _spam.File(
            "sweep.json",
            """
            {"protocols":["separate","pauli","bayes"],"qubits":[0],"shots":2048,"seed":1,
             "pauli":{"depths":[1,2,4],"randomizations":8},"bayes":{"parameters":5,"repetitions":2}}
            """
        );
        await _spam.TextAsync("sweep", "run", "lab", "--settings", sweep);
        var worse = _spam.File("worse.json", """{"qubits":[{"qubit":0,"spam0":0.2,"spam1":0.2}]}""");
        await _spam.TextAsync("calibration", "import", "lab", worse);

        string[][] commands =
        [
            ["mitigate", _spam.File("counts.json", Even), "--device", "lab"],
            ["plan", "--shots", "1000", "--device", "lab"],
            ["tomography", _spam.File("bases.json", Settings), "--device", "lab"],
            ["pauli", "predict", "--depth", "2", "--device", "lab"],
            ["calibration", "corrections", "lab"],
        ];
        foreach (var command in commands)
        {
            var (_, output, error) = await _spam.RunAsync([.. command, "--qubits", "0", "--at", Later]);
            Assert.Contains("warning (staleCalibration)", error);
            Assert.Contains("warning (openAlert)", error);
            Assert.DoesNotContain("warning", output);
        }

        await using var server = await InProcessServer.StartAsync(_spam.Store);
        const string Choice = $"\"device\":\"lab\",\"qubits\":[0],\"at\":\"{Later}\"";
        JsonNode[] replies =
        [
            await server.Api.PostAsync("mitigate/plan", $"{{{Choice}}}"),
            await server.Api.PostAsync("tomography", $"{{{Choice},\"settings\":{Settings}}}"),
            await server.Api.PostAsync("pauli/predict", $"{{{Choice},\"depth\":2}}"),
            await server.Api.GetAsync($"devices/lab/corrections?qubits=0&at={Later}"),
        ];
        Assert.All(replies, reply =>
        {
            var codes = reply.Items("warnings").Select(warning => warning.Text("code")).ToHashSet();
            Assert.Subset(codes, new HashSet<string> { "staleCalibration", "openAlert" });
        });
    }

    [Fact]
    public async Task Each_command_that_publishes_or_shows_a_calibration_prints_its_warnings()
    {
        const string SetAside = "warning (setAside): The older preparation error of qubit 0";
        await _spam.TextAsync(
            "device",
            "add",
            "lab",
            _spam.File("lab.json", """{"backend":"external","qubitCount":1}""")
        );
        var old = _spam.File("old.json", """{"qubits":[{"qubit":0,"spam0":0.3,"spam1":0.3,"preparation":0.25}]}""");
        await _spam.TextAsync("calibration", "import", "lab", old, "--measured-at", "2026-01-01");
        var id = (await _spam.JsonAsync("sweep", "run", "lab", "--protocols", "readout")).Text("id");
        var circuits = (await _spam.JsonAsync("sweep", "export", id, _spam.Folder)).Items("circuits");
        string ResultFile(JsonNode circuit)
        {
            var ideal = new QasmProgram(circuit.Text("qasm")).Sample(1, _ => (0, 0, 0), new Random(0))[0];
            return _spam.File($"{circuit.Text("id")}.json", $$"""{"{{ideal}}":1000}""");
        }

        string[][] commands =
        [
            ["sweep", "ingest", id, .. circuits.Select(ResultFile)],
            ["sweep", "refit", id, "--json"],
            ["calibration", "show", "lab"],
            [
                "calibration",
                "import",
                "lab",
                _spam.File("new.json", """{"qubits":[{"qubit":0,"spam0":0,"spam1":0}]}"""),
            ],
        ];
        foreach (var command in commands)
            Assert.Contains(SetAside, (await _spam.RunAsync(command)).Error);
    }
}
