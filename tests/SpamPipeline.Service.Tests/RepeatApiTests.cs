using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class RepeatApiTests : IDisposable
{
    private const string Repeat = """{"protocols":["repeat"],"seed":1,"shots":4096}""";

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Theory]
    [InlineData("readout", "repeat")]
    [InlineData("separate", "separate,repeat")]
    public async Task It_adds_no_executions(string without, string with)
    {
        await Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}}}""");
        async Task<double> ExecutionsAsync(string names)
        {
            var quote = await Api.PostAsync("devices/lab/sweeps", new { protocols = names.Split(','), dryRun = true });
            return quote.Number("cost.executions");
        }

        Assert.Equal(await ExecutionsAsync(without), await ExecutionsAsync(with));
    }

    [Theory]
    [InlineData("""["repeat"]""")]
    [InlineData("""["repeat","bounds","bayes","detector","probe"],"groups":[[0,1]]""")]
    public async Task Qubits_with_and_without_an_ancilla_get_the_simulators_errors(string protocols)
    {
        await AddSimulatedAsync("");
        await _pipeline.SweepAsync($$"""{"protocols":{{protocols}},"seed":1,"shots":100000}""");

        var calibration = await _pipeline.LatestAsync();
        Assert.Null(calibration["warnings"]);
        Assert.All(calibration.Items("qubits"), qubit =>
        {
            AssertNear(0.002, qubit, "preparation");
            AssertNear(0.006, qubit, "readout0");
            AssertNear(0.008, qubit, "repeat.readout1");
            AssertNear(0.0005, qubit, "repeat.excitation");
            AssertNear(0.018, qubit, "repeat.relaxation");
        });
    }

    [Theory]
    [InlineData(""","readLeakage":0.02""")]
    [InlineData(""","readMemory":0.2""")]
    public async Task A_broken_model_is_warned_of_in_the_calibration_and_in_what_rests_on_it(string fault)
    {
        await AddSimulatedAsync(fault);
        await _pipeline.SweepAsync("""{"protocols":["repeat"],"seed":1}""");

        var calibration = await _pipeline.LatestAsync();
        var reply = await Api.PostAsync(
            "mitigate",
            """{"device":"lab","method":"readout","qubits":[0],"counts":{"0":90,"1":10}}"""
        );
        Assert.All(calibration.Items("qubits"), qubit => Assert.False((bool)qubit.At("repeat.fits")!));
        Assert.All([calibration, reply], document =>
            Assert.Contains("may leak", Assert.Single(document.Items("warnings"), IsPoorFit).Text("message"))
        );

        static bool IsPoorFit(JsonNode warning) => warning.Text("code") == "poorFit";
    }

    [Fact]
    public async Task Leaked_starts_are_reported_and_stay_in_a_mitigated_result()
    {
        await AddSimulatedAsync(""","leakedStart":0.01""");
        await _pipeline.SweepAsync("""{"protocols":["repeat"],"seed":1,"shots":10000000}""");

        var calibration = await _pipeline.LatestAsync();
        Assert.All(calibration.Items("qubits"), qubit =>
        {
            AssertNear(0.002, qubit, "preparation");
            AssertNear(0.01, qubit, "leaked");
            AssertNear(0.01, qubit, "repeat.leaked");
        });

        // An idle qubit starts leaked or wrong in 1.198% of its shots, and its detector makes that 1.789%.
        var reply = await Api.PostAsync(
            "mitigate",
            """{"device":"lab","method":"readout","qubits":[0],"counts":{"0":98211,"1":1789}}"""
        );
        Assert.Equal(0.01198, reply.Number("probabilities.1"), 2e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Exported_circuits_come_back_and_reversed_bits_are_refused(int qubitCount)
    {
        await Api.PutAsync("devices/lab", new { backend = "external", qubitCount });
        var id = (await _pipeline.SweepAsync(Repeat)).Text("id");
        var random = new Random(7);
        var results = (await Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits").Select(Run).ToList();

        var path = $"sweeps/{id}/results";
        Assert.Contains(
            "wrong bit order",
            await Api.RefusedAsync(400, "POST", path, new { results, bitOrder = "left" })
        );
        var accepted = await Api.PostAsync(path, new { results });
        await _pipeline.DrainAsync();

        Assert.DoesNotContain("bitOrderUnchecked", accepted.ToJsonString());
        Assert.All((await _pipeline.LatestAsync()).Items("qubits"), (qubit, number) =>
        {
            AssertNear(Truth(number).Preparation, qubit, "preparation");
            AssertNear(0, qubit, "leaked");
            AssertNear(Truth(number).Readout1, qubit, "readout1");
            AssertNear(QasmProgram.RelaxationPerRead, qubit, "repeat.relaxation");
        });

        static (double Preparation, double Readout0, double Readout1) Truth(int qubit) =>
            (0.002 + 0.01 * qubit, 0.01, 0.02);

        object Run(JsonNode circuit)
        {
            var program = new QasmProgram(circuit.Text("qasm"));
            Assert.Equal(program.Measured, circuit.Items("qubits").Select(qubit => (int)qubit));
            Assert.All(program.Gates, gate => Assert.Equal("x", gate.Name));
            var keys = program.Sample((int)circuit.Number("shots"), Truth, random);
            return new { id = circuit.Text("id"), counts = keys.CountBy(key => key).ToDictionary() };
        }
    }

    private static void AssertNear(double truth, JsonNode qubit, string name) =>
        Assert.Equal(truth, qubit.Number($"{name}.value"), 4 * qubit.Number($"{name}.stdError"));

    private Task<JsonNode> AddSimulatedAsync(string fault) =>
        Api.PutAsync(
            "devices/lab",
            $$$"""
            {"qubitCount":3,"couplings":[[0,1]],"twoQubitGate":"cz","simulator":{"qubits":[{"preparation":0.002,
             "readout0":0.006,"readout1":0.008,"readExcitation":0.0005,"readRelaxation":0.018{{{fault}}} }]}}
            """
        );
}
