using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Commands;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Stages;

namespace SpamPipeline.Cli.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task The_demo_finds_the_truth_and_each_method_beats_the_one_before()
    {
        var demo = await _spam.JsonAsync("demo");
        Assert.All(demo.Items("calibration.qubits"), (qubit, i) =>
            Assert.Equal(demo.Number($"truth.{i}.preparation"), qubit.Number("preparation.value"), 1e-3)
        );
        Assert.True(demo.Number("infidelities.combined") < demo.Number("infidelities.raw"));
        Assert.True(demo.Number("infidelities.readout") < demo.Number("infidelities.combined"));
        Assert.True(demo.Number("infidelities.separate") < demo.Number("infidelities.readout"));

        // Yu and Wei claim an order of magnitude.
        Assert.True(demo.Number("infidelities.separate") < demo.Number("infidelities.combined") / 10);
        Assert.Equal(2, Assert.Single(demo.Items("alerts")).Number("qubits.0"));
        Assert.Contains("Qubit 2's spam1 moved", await _spam.TextAsync("demo"));
    }

    [Fact]
    public async Task Following_takes_a_sweeps_alert_from_the_queue_and_a_redelivered_calibration_adds_none()
    {
        await _spam.TextAsync("demo");
        var sweep = (await _spam.JsonAsync("sweep", "list", "demo")).Text("sweeps.0.id");
        await using var services = new ServiceCollection().AddLocalHost(_spam.Store).BuildServiceProvider();
        async Task<string> FollowAsync()
        {
            using var stop = new CancellationTokenSource();
            using var output = new StringWriter();
            var following = SpamTool.RunAsync(
                ["alerts", "--follow", "--json", "--data", _spam.Store],
                new Terminal(output, TextWriter.Null),
                stop.Token
            );
            await Eventually.TrueAsync(() =>
                Task.FromResult(
                    services
                        .GetRequiredService<Database>()
                        .Query("SELECT id FROM messages WHERE queue = 'drift-alerts'", row => row[0])
                        .Count == 0
                )
            );
            await stop.CancelAsync();
            await following;
            return output.ToString();
        }

        Assert.Equal(sweep, JsonNode.Parse(await FollowAsync())!.Text("data.calibrationId"));
        await services
            .GetRequiredService<MessageProcessor>()
            .ProcessAsync(Queues.Calibrations, new StageMessage(sweep).To(Queues.Calibrations).Body, 2);
        Assert.Equal("", await FollowAsync());
        Assert.Single((await _spam.JsonAsync("alerts", "demo")).Items("alerts"));
    }

    [Fact]
    public async Task An_external_device_goes_from_export_to_mitigation_through_files()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var id = (await _spam.JsonAsync("sweep", "run", "lab", "--qubits", "0-1", "--shots", "8000")).Text("id");
        var folder = Path.Combine(_spam.Folder, "circuits");
        await _spam.TextAsync("sweep", "export", id, folder);
        var random = new Random(1);
        var files = Directory
            .GetFiles(folder, "*.qasm")
            .Order()
            .Select(path =>
                _spam.File(
                    Path.GetFileNameWithoutExtension(path) + ".json",
                    JsonSerializer.Serialize(
                        new QasmProgram(File.ReadAllText(path))
                            .Sample(1000, _ => (0.02, 0.03, 0.05), random)
                            .CountBy(key => key)
                            .ToDictionary()
                    )
                )
            )
            .ToArray();

        Assert.Equal(
            files.Length - 10,
            (await _spam.JsonAsync(["sweep", "ingest", id, .. files[..10]])).Number("remaining")
        );
        Assert.Contains("completed", await _spam.TextAsync(["sweep", "ingest", id, .. files[5..]]));
        var result = await _spam.JsonAsync(
            "mitigate",
            _spam.File("raw.json", """{"0":9516,"1":484}"""),
            "--device",
            "lab",
            "--qubits",
            "1",
            "--observable",
            "Z",
            "--flipped",
            "1=" + _spam.File("x.json", """{"0":684,"1":9316}""")
        );
        Assert.Equal("separate", result.Text("method"));
        Assert.Equal(1, result.Number("expectations.0.value"), 3 * result.Number("expectations.0.stdError"));
    }

    [Fact]
    [NeedsData]
    public async Task A_twin_of_ibm_fez_has_its_reported_errors_and_routes_around_its_broken_couplers()
    {
        await _spam.TextAsync(
            "device",
            "add",
            "fez",
            Needs.Data("ibm-devices/props_fez.json"),
            Needs.Data("ibm-devices/conf_fez.json")
        );
        Assert.Equal("completed", (await _spam.JsonAsync("sweep", "run", "fez", "--seed", "1")).Text("status"));
        var calibration = await _spam.JsonAsync("calibration", "show", "fez");
        var reported = Needs.Json("ibm-devices/props_fez.json").Items("qubits");
        Assert.All(calibration.Items("qubits"), (qubit, i) =>
            Assert.Equal(
                reported[i].AsArray().Single(value => value!.Text("name") == "prob_meas1_prep0")!.Number("value"),
                qubit.Number("spam0.value"),
                4.5 * qubit.Number("spam0.stdError")
            )
        );

        // Qubit 32's couplers go to 31 and 33, and qubit 80's to 81; IBM's file lists all three as broken.
        Assert.Equal(
            [32, 80],
            calibration
                .Items("qubits")
                .Where(qubit => qubit["preparation"] is null)
                .Select(qubit => qubit.Number("qubit"))
        );
        Assert.Equal(7, calibration.Items("couplers").Count(coupler => coupler.Text("status") == "broken"));
    }

    [Fact]
    public async Task Mitigate_names_the_estimator_that_it_used()
    {
        string[] files = [Workspace.Example("counts.json"), "--calibration", Workspace.Example("calibration.json")];
        string[] mitigate = ["mitigate", .. files, "--qubits", "2,0"];
        Assert.Equal("inverse", (await _spam.JsonAsync(mitigate)).Text("estimator"));
        Assert.Contains("Estimator mixture.", await _spam.TextAsync([.. mitigate, "--estimator", "mixture"]));
    }

    [Fact]
    public async Task An_exported_calibration_mitigates_as_its_device_does_with_no_store()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        await _spam.TextAsync("calibration", "import", "lab", Workspace.Example("calibration.json"));
        string[] mitigate = ["mitigate", Workspace.Example("counts.json"), "--qubits", "2,0", "--method", "readout"];
        var expected = await _spam.JsonAsync([.. mitigate, "--device", "lab"]);
        var file = _spam.File("exported.json", await _spam.TextAsync("calibration", "export", "lab"));
        Directory.Delete(_spam.Store, recursive: true);

        Assert.True(
            JsonNode.DeepEquals(
                expected["probabilities"],
                (await _spam.JsonAsync([.. mitigate, "--calibration", file]))["probabilities"]
            )
        );
        Assert.False(Directory.Exists(_spam.Store));
    }

    [Theory]
    [InlineData("sweep run nowhere", "no device 'nowhere'")]
    [InlineData("sweep run lab --qubits 5-2", "not a list of qubits")]
    [InlineData("sweep run lab --shots many", "many")]
    [InlineData("sweep run lab --estimator best", "choose from symmetric")]
    [InlineData("device add lab missing.json", "missing.json: There is no such file")]
    [InlineData("mitigate counts.json --qubits 0", "--device or --calibration")]
    [InlineData("device add lab --ibm ibm_fez --ibm-program estimator", "choose from sampler")]
    [InlineData("serve --urls nonsense", "not an address")]
    [InlineData("frobnicate", "frobnicate")]
    public async Task Bad_input_exits_2_with_its_cause_on_standard_error(string command, string cause)
    {
        var (exit, output, error) = await _spam.RunAsync(command.Split(' '));
        Assert.Equal((2, ""), (exit, output));
        Assert.Contains(cause, error);
    }
}
