using System.Text.Json;
using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>A sweep's counts as a list or as providers' documents, which may order the qubits otherwise.</summary>
public sealed class IngestFormTests : IDisposable
{
    private const int Shots = 2000;

    private readonly Pipeline _pipeline = new();
    private readonly Random _random = new(3);
    private string _id = "";

    private ApiClient Api => _pipeline.Api;

    private string Results => $"sweeps/{_id}/results";

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_list_of_counts_is_taken_in_the_circuits_order()
    {
        var circuits = await StartAsync();
        var counts = circuits.Select(circuit => Run(circuit).CountBy(key => key).ToDictionary()).ToList();
        Assert.Contains("Give them all in order", await Api.RefusedAsync(400, "POST", Results, counts.Skip(1)));

        var reply = await Api.PostAsync(Results, counts);
        Assert.Equal(circuits.Length, reply.Number("accepted"));
        Assert.Equal(circuits.Length * Shots, reply.Number("input.shots"));
        Assert.Equal(circuits.Length, (await Api.PostAsync(Results, new { counts })).Number("duplicates"));
        await AssertErrorsAsync();
    }

    [Fact]
    public async Task A_samplers_saved_result_is_matched_by_the_ids_in_its_metadata()
    {
        object Pub(JsonNode circuit)
        {
            var samples = Run(circuit).Select(key => $"0x{Convert.ToInt32(key, 2):x}");
            var register = new { samples, num_bits = QubitsOf(circuit).Length };
            var label = new { spampipeline = new { id = circuit.Text("id") } };
            return new { data = new { c = register }, metadata = new { circuit_metadata = label } };
        }

        var shuffled = (await StartAsync()).OrderBy(_ => _random.Next());
        var reply = await Api.PostAsync(Results, new { counts = new { results = shuffled.Select(Pub).ToList() } });
        Assert.Empty(reply.Items("warnings"));
        await AssertErrorsAsync();
    }

    [Fact]
    public async Task Documents_that_list_the_qubits_in_another_order_are_put_in_the_circuits()
    {
        var circuits = await StartAsync();
        var counts = circuits.Select(circuit => Braket(circuit, [.. QubitsOf(circuit).Reverse()]));
        var reply = await Api.PostAsync(Results, new { counts });
        Assert.Contains(reply.Items("warnings"), warning => warning.Text("code") == "reorderedInput");
        await AssertErrorsAsync();
    }

    [Theory]
    [InlineData(1, 4)]
    [InlineData(1, 0)]
    public async Task A_document_of_other_qubits_stores_nothing_and_bare_counts_then_work(int first, int second)
    {
        var circuits = await StartAsync();
        var counts = circuits.Select(circuit => Braket(circuit, [.. QubitsOf(circuit).Reverse()])).ToArray();
        counts[^1] = Braket(circuits[^1], [first, second]);
        Assert.Contains("send bare counts", await Api.RefusedAsync(400, "POST", Results, counts));
        Assert.Equal(0, (await Api.GetAsync($"sweeps/{_id}")).Number("progress.circuitsDone"));

        await Api.PostAsync(Results, circuits.Select(circuit => Run(circuit).CountBy(key => key).ToDictionary()));
        await AssertErrorsAsync();
    }

    private static (double Preparation, double Readout0, double Readout1) Truth(int qubit) =>
        qubit == 1 ? (0, 0.02, 0.05) : (0, 0.2, 0.3);

    private static int[] QubitsOf(JsonNode circuit) => [.. circuit.Items("qubits").Select(qubit => (int)qubit)];

    private string[] Run(JsonNode circuit) => new QasmProgram(circuit.Text("qasm")).Sample(Shots, Truth, _random);

    /// <summary>A row holds a key's digits as they are written, and so the circuit's last bit first.</summary>
    private JsonElement Braket(JsonNode circuit, int[] measuredQubits)
    {
        var measurements = Run(circuit).Select(key => key.Select(digit => digit - '0'));
        return JsonSerializer.SerializeToElement(new { measuredQubits, measurements });
    }

    private async Task<JsonNode[]> StartAsync()
    {
        await Api.PutAsync(
            "devices/lab",
            """{"backend":"external","qubitCount":5,"couplings":[[1,2]],"twoQubitGate":"cz"}"""
        );
        _id = (await Api.PostAsync("devices/lab/sweeps", """{"protocols":["readout"],"qubits":[1,2]}""")).Text("id");
        await _pipeline.DrainAsync();
        return (await Api.GetAsync($"sweeps/{_id}/circuits")).Items("circuits");
    }

    private async Task AssertErrorsAsync()
    {
        await _pipeline.DrainAsync();
        var qubits = (await Api.GetAsync("devices/lab/calibrations/latest")).Items("qubits");
        Assert.Equal(2, qubits.Length);
        foreach (var qubit in qubits)
        {
            var (_, readout0, readout1) = Truth((int)qubit.Number("qubit"));
            Assert.Equal(readout0, qubit.Number("spam0.value"), 0.04);
            Assert.Equal(readout1, qubit.Number("spam1.value"), 0.04);
        }
    }
}
