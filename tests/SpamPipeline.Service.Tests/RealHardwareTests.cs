using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class RealHardwareTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    [NeedsData]
    public async Task The_basis_states_of_ibm_hanoi_go_from_85_percent_right_to_100()
    {
        var data = Needs.Json("ibm-hanoi-10q/counts_10000_shots.json");
        var (layout, states) = (
            data.Items("qubit_map").Select(qubit => (int)qubit).ToArray(),
            data["counts_by_prepared_state"]!.AsObject()
        );
        double Wrong(char asked, int bit) =>
            states[new string(asked, 10)]!
                .AsObject()
                .Where(seen => seen.Key[9 - bit] != asked)
                .Sum(seen => (double)seen.Value!) / 10_000;
        await ImportAsync(
            27,
            layout.Select(
                (qubit, bit) =>
                    new
                    {
                        qubit,
                        spam0 = Wrong('0', bit),
                        spam1 = Wrong('1', bit),
                    }
            )
        );

        var (raw, mitigated) = (new List<double>(), new List<double>());
        foreach (var (state, counts) in states.Where(state => state.Key.Distinct().Count() == 2))
        {
            raw.Add((double)counts![state]! / 10_000);
            mitigated.Add((double)(await QuasiAsync(layout, counts))[state]!);
        }

        Assert.Equal(0.8501, raw.Average(), 5e-5);
        Assert.Equal(1.0048, mitigated.Average(), 5e-5);
    }

    [Theory]
    [NeedsData]
    [InlineData(3, 0.9883)]
    [InlineData(5, 0.9362)]
    [InlineData(8, 0.9572)]
    [InlineData(10, 0.9091)]
    public async Task GHZ_states_on_ibm_fez_reach_their_known_populations(int width, double population)
    {
        await ImportAsync(
            156,
            Needs
                .Json("ibm-fez-ghz/ibm_fez_2026_03_14.json")
                .Items("qubit_properties")
                .Select(qubit => new
                {
                    qubit = qubit["qubit"],
                    spam0 = qubit["readout_error_0to1"],
                    spam1 = qubit["readout_error_1to0"],
                })
        );
        var run = Needs
            .Json("ibm-fez-ghz/validation_fez_live.json")
            .Items("ghz_results")
            .Single(result => result.Number("n_qubits") == width);
        var quasi = await QuasiAsync(
            [.. Enumerable.Range(0, width).Select(bit => (int)run.Number($"qb_layout.{bit}"))],
            run["counts_qb"]!
        );
        Assert.Equal(population, quasi.Number(new string('0', width)) + quasi.Number(new string('1', width)), 5e-5);
    }

    private async Task ImportAsync(int qubitCount, object qubits)
    {
        await _pipeline.Api.PutAsync("devices/lab", new { backend = "external", qubitCount });
        await _pipeline.Api.PostAsync("devices/lab/calibrations", new { qubits });
    }

    private async Task<JsonNode> QuasiAsync(int[] qubits, JsonNode counts) =>
        (
            await _pipeline.Api.PostAsync(
                "mitigate",
                new
                {
                    device = "lab",
                    qubits,
                    counts,
                }
            )
        )["quasiProbabilities"]!;
}
