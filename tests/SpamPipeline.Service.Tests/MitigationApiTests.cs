using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class MitigationApiTests : IAsyncLifetime
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    /// <summary>Qubit 1 has errors 0.1 and 0.2, qubit 2 is dead, and the rest are perfect.</summary>
    public async ValueTask InitializeAsync()
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 70 });
        await Api.PostAsync(
            "devices/lab/calibrations",
            new
            {
                qubits = Enumerable
                    .Range(0, 70)
                    .Select(qubit => new
                    {
                        qubit,
                        spam0 = qubit switch
                        {
                            1 => 0.1,
                            2 => 0.5,
                            _ => 0,
                        },
                        spam1 = qubit switch
                        {
                            1 => 0.2,
                            2 => 0.5,
                            _ => 0,
                        },
                    }),
            }
        );
    }

    public ValueTask DisposeAsync()
    {
        _pipeline.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_qubit_measured_twice_corrects_both_bits()
    {
        // The inverse is [[8, −2], [−1, 9]] / 7. Bit 0 read 1 always, and bit 1 read 1 in 40% of shots.
        var result = await MitigateAsync(""" "qubits":[1,1],"counts":{"01":60,"11":40} """);
        Assert.Equal((0.6 * 8 - 0.4 * 2) / 7 * 9 / 7, result.Number("quasiProbabilities.01"), 1e-12);
        Assert.Equal((0.4 * 9 - 0.6) / 7 * -2 / 7, result.Number("quasiProbabilities.10"), 1e-12);
        Assert.Equal(["poorQubit"], Codes(result));
    }

    [Fact]
    public async Task A_dead_qubit_blocks_only_its_own_requests()
    {
        await MitigateAsync(""" "qubits":[0,1],"counts":{"00":1} """);
        Assert.Contains(
            "Qubit 2 is dead",
            await Api.RefusedAsync(400, "POST", "mitigate", Body(""" "qubits":[2],"counts":{"0":1} """))
        );
    }

    [Fact]
    public async Task The_reply_keeps_the_spaces_between_registers()
    {
        var result = await MitigateAsync(
            """ "qubits":[0,3,4],"counts":{"0 01":500,"1 10":500},"observables":["Z IZ"] """
        );
        Assert.Equal("""{"0 01":0.5,"1 10":0.5}""", result["probabilities"]!.ToJsonString());
        Assert.Equal(-1, result.Number("expectations.0.value"));
        Assert.Equal(["calibrationErrorUnknown"], Codes(result));
    }

    [Fact]
    public async Task Keys_of_another_width_are_refused_with_both_widths() =>
        Assert.Contains(
            "4 bits, but 5 qubits",
            await Api.RefusedAsync(400, "POST", "mitigate", Body(""" "qubits":[0,1,3,4,5],"counts":{"0110":1} """))
        );

    [Fact]
    public async Task Some_of_the_calibrated_qubits_can_be_asked_for_in_either_bit_order()
    {
        await Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n2,0,0\n4,0.25,0");
        var right = await MitigateAsync(
            """ "qubits":[0,2,4],"counts":{"001":75,"101":25},"observables":["ZII"],"marginals":[[2,0]] """
        );
        var left = await MitigateAsync(
            """
            "qubits":[0,2,4],"counts":{"100":75,"101":25},"observables":["IIZ"],"marginals":[[2,0]],"bitOrder":"left"
            """
        );
        Assert.All(
            [
                right.Number("probabilities.001"),
                left.Number("probabilities.100"),
                right.Number("expectations.0.value"),
                left.Number("expectations.0.value"),
                right.Number("marginals.0.probabilities.10"),
                left.Number("marginals.0.probabilities.01"),
            ],
            value => Assert.Equal(1, value, 1e-12)
        );
    }

    [Fact]
    public async Task Sixty_five_qubits_with_two_outcomes_need_no_dense_vector()
    {
        var counts = new Dictionary<string, int> { [new string('0', 65)] = 300, [new string('1', 65)] = 100 };
        var result = await Api.PostAsync(
            "mitigate",
            new
            {
                device = "lab",
                qubits = Enumerable.Range(3, 65),
                counts,
            }
        );
        Assert.Equal([0.75, 0.25], counts.Keys.Select(key => result.Number($"probabilities.{key}")));
        Assert.Equal(2, result["quasiProbabilities"]!.AsObject().Count);
    }

    [Fact]
    public async Task Yesterdays_counts_get_yesterdays_calibration_and_an_old_one_is_flagged()
    {
        const string Counts = """ "qubits":[0],"counts":{"0":90,"1":10} """;
        var yesterday = await _pipeline.LatestAsync();
        _pipeline.Clock.Advance(TimeSpan.FromHours(30));
        Assert.Equal(["staleCalibration"], Codes(await MitigateAsync(Counts)));
        await Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n0,0.1,0");

        var result = await MitigateAsync(Counts + """ ,"at":"2026-03-01T05:00:00Z" """);
        Assert.Equal((yesterday.Text("id"), 0.9), (result.Text("calibration.id"), result.Number("probabilities.0")));
        Assert.Empty(Codes(result));
        Assert.Equal(1, (await MitigateAsync(Counts)).Number("probabilities.0"), 1e-12);
        Assert.Equal(["staleCalibration"], Codes(await MitigateAsync(""" "qubits":[3],"counts":{"0":90} """)));
    }

    [Fact]
    public async Task A_batch_takes_a_list_and_names_a_bad_circuit()
    {
        var listed = await Api.PostAsync(
            "mitigate/batch",
            Body(
                """
                "qubits":[0],"observables":["Z"],"circuits":[{"counts":"0,3\n1,1"},{"counts":{"1":4},"qubits":[1]}]
                """
            )
        );
        Assert.Equal(
            [0.5, -11.0 / 7],
            listed.Items("results").Select(result => result.Number("expectations.0.value")),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
        Assert.StartsWith(
            "Circuit 1: ",
            await Api.RefusedAsync(
                400,
                "POST",
                "mitigate/batch",
                Body(""" "qubits":[0],"circuits":[{"counts":{"0":1}},{"counts":{}}] """)
            )
        );
    }

    [Fact]
    [NeedsData]
    public async Task A_batch_takes_a_whole_document()
    {
        var whole = await Api.PostAsync(
            "mitigate/batch",
            new
            {
                device = "lab",
                qubits = Enumerable.Range(3, 15),
                counts = Needs.Json("payloads/melbourne15_result.json"),
            }
        );
        Assert.Equal(247.0 / 1024, whole.Number("results.0.probabilities.100110101100101"), 1e-12);
        Assert.Equal(44, whole.Items("results").Length);
    }

    [Fact]
    public async Task A_Braket_document_names_its_own_qubits()
    {
        const string Counts = """ "counts":{"measuredQubits":[3,1],"measurements":[[1,0]]} """;
        Assert.Equal(8.0 / 7, (await MitigateAsync(Counts)).Number("quasiProbabilities.01"), 1e-12);
        Assert.Contains(
            "in the order [3, 1]",
            await Api.RefusedAsync(400, "POST", "mitigate", Body(Counts + """ ,"qubits":[1,3] """))
        );
    }

    [Fact]
    public async Task A_plan_needs_preparation_errors()
    {
        Assert.Contains(
            "no preparation error",
            await Api.RefusedAsync(400, "POST", "mitigate/plan", Body(""" "qubits":[0,1] """))
        );
        await Api.PostAsync(
            "devices/lab/calibrations",
            "qubit,spam0,spam1,preparation\n0,0.1,0.1,0.01\n1,0.1,0.1,0.03"
        );
        Assert.Equal(
            1,
            (await Api.PostAsync("mitigate/plan", Body(""" "qubits":[0,1],"shots":50000 """))).Number(
                "flipped.0.qubits.0"
            )
        );
    }

    private static string Body(string fields) => $$"""{"device":"lab",{{fields}}}""";

    private static string[] Codes(JsonNode result) =>
        [.. result.Items("warnings").Select(warning => warning.Text("code"))];

    private Task<JsonNode> MitigateAsync(string fields) => Api.PostAsync("mitigate", Body(fields));
}
