using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Service.Tests;

/// <summary>A protocol that nothing in the product knows is planned, run, stored, carried and shown.</summary>
public class ToyProtocolTests
{
    [Fact]
    public async Task One_class_and_one_line_add_a_protocol()
    {
        ProtocolCatalog.Include(new FlipTrain());
        using var pipeline = new Pipeline();
        var api = pipeline.Api;
        await api.PutAsync("devices/lab", """{"qubitCount":2,"simulator":{"qubits":[{"depolarizing":0.01}]}}""");

        var sweep = await pipeline.SweepAsync("""{"protocols":["train"],"options":{"train":{"pairs":5}},"seed":1}""");
        pipeline.Clock.Advance(TimeSpan.FromHours(1));
        await api.PutAsync("devices/lab", """{"backend":"external","qubitCount":2}""");
        var carrier = await api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n0,0,0.005\n1,0,0.005");

        // Each of the ten pulses leaves 0.99 of the polarization.
        var result = carrier.At("qubits.1.results.train")!;
        Assert.Equal((1 - Math.Pow(0.99, 10)) / 2, result.Number("values.wrong.value"), 0.006);
        Assert.Equal((sweep.Text("measuredAt"), true), (result.Text("measuredAt"), (bool)result["simulated"]!));
        Assert.Equal(sweep.Text("measuredAt"), carrier.Text("groupResults.train.0.measuredAt"));
        Assert.Contains(carrier.Items("warnings"), warning => warning.Text("message").EndsWith(FlipTrain.Advice));

        var table = (await api.GetAsync("devices/lab/calibrations/latest/tables")).Items("tables")[^1];
        Assert.Equal(
            ("train", "simulator", 2),
            (table.Text("protocol"), table.Text("source"), table.Items("rows").Length)
        );
        Assert.Equal("train", (await api.GetAsync("protocols")).Items("protocols")[^1].Text("name"));
        await api.PutAsync("devices/copy", """{"qubitCount":2}""");
        Assert.Equal(carrier.Estimates(), (await api.PostAsync("devices/copy/calibrations", carrier)).Estimates());
        var misspelt = """{"protocols":["train"],"options":{"train":{"pears":5}}}""";
        Assert.Contains("'pears'", await api.RefusedAsync(400, "POST", "devices/lab/sweeps", misspelt));
    }

    [Fact]
    public void A_saved_plan_states_its_defaults()
    {
        ProtocolCatalog.Include(new FlipTrain());
        var settings = new SweepSettings { Protocols = ["train"] };

        var plan = PortableSweep.Plan(new Device { QubitCount = 1 }, settings, earlier: null, now: default);

        Assert.Equal(2, PortablePlan.Read(Core.Text.Json.Write(plan)).Settings.Options!["train"]["pairs"]);
    }

    /// <summary>
    /// Flips each qubit back and forth, in a round of its own, and counts how often it ends up wrong.
    /// </summary>
    private sealed class FlipTrain : IProtocol
    {
        public const string Advice = "It always says so.";

        public string Name => "train";

        public string Summary => "How often an even number of flips leaves a qubit in 1.";

        public string PoorFitAdvice => Advice;

        public IReadOnlyList<string> Needs => ["readout"];

        public IReadOnlyDictionary<string, double> Defaults { get; } = new Dictionary<string, double> { ["pairs"] = 2 };

        public IEnumerable<OwnGroup> OwnGroups(SweepOutline sweep) =>
            sweep.Qubits.Select(qubit => new OwnGroup([qubit]));

        public IEnumerable<GroupCircuit> Circuits(GroupContext group)
        {
            var circuit = group.Gates.Circuit();
            for (var flip = 0; flip < 2 * group.Settings.Option(this, "pairs"); flip++)
                circuit.X(group.Qubits[0]).Barrier(group.Qubits[0]);
            return [new GroupCircuit(Name, Ideal: 0, group.Settings.Shots, circuit.Measure(group.Qubits))];
        }

        public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
        {
            var values = new Dictionary<string, Estimate> { ["wrong"] = counts.Error(Name, 0, ideal: 0).Within(0, 1) };
            var result = new NamedEstimates { Values = values, FitProbability = 0 };
            return fit.WithEachQubit((qubit, _) => ResultSlot.Named(Name).With(qubit, result));
        }

        public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
        {
            var worst = calibration.Qubits.Select(ResultOf).MaxBy(result => result?.Values["wrong"].Value);
            return worst is null
                ? calibration
                : GroupSlot
                    .Named(Name)
                    .With(calibration, [new GroupEstimates { Qubits = [0, 1], Values = worst.Values }]);
        }

        public IEnumerable<TableLayout> Tables(Calibration calibration) =>
            [
                TableLayout.OfQubits(calibration, ResultOf, "Flips", [Column.Rate("wrong")], result =>
                    [result.Values["wrong"]]
                ),
            ];

        private NamedEstimates? ResultOf(QubitCalibration qubit) => qubit.Results?.GetValueOrDefault(Name);
    }
}
