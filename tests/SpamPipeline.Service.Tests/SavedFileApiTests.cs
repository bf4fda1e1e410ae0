using static SpamPipeline.Testing.SavedFiles;

namespace SpamPipeline.Service.Tests;

public sealed class SavedFileApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_sweep_takes_a_packed_array_of_booleans_with_its_order_in_the_query()
    {
        const int Shots = 32;
        await Api.PutAsync(
            "devices/lab",
            """{"backend":"external","qubitCount":2,"couplings":[[0,1]],"twoQubitGate":"cz"}"""
        );
        var id = (await _pipeline.SweepAsync("""{"protocols":["readout"],"shots":32}""")).Text("id");
        var circuits = (await Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits").ToList();
        var random = new Random(1);
        var keys = circuits.SelectMany(circuit =>
            new QasmProgram(circuit.Text("qasm")).Sample(Shots, qubit => (0, 0, 0), random)
        );
        byte[] bits = [.. string.Concat(keys).Select(digit => (byte)(digit - '0'))];
        var file = Gzip(Npy("|b1", $"{circuits.Count}, {Shots}, {bits.Length / Shots / circuits.Count}", bits));

        Assert.Contains("Give bitOrder", await Api.RefusedAsync(400, "POST", $"sweeps/{id}/results", file));
        await Api.PostAsync($"sweeps/{id}/results?bitOrder=right&measuredAt=2026-02-27T09:00:00Z", file);
        await _pipeline.DrainAsync();

        var calibration = await _pipeline.LatestAsync();
        Assert.Equal("2026-02-27T09:00:00Z", calibration.Text("measuredAt"));
        Assert.All(calibration.Items("qubits"), qubit => Assert.InRange(qubit.Number("spam1.value"), 0, 0.1));
    }

    [Fact]
    public Task An_import_takes_a_saved_matrix_with_its_order() => SavedMatrix.ImportAsync(Api);
}
