using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>A client in another language knows only the documented JSON.</summary>
public sealed class ExperimentApiTests : IDisposable
{
    /// <summary>Qubit 0 is flipped, and copied to qubit 1.</summary>
    public const string Request = """
        {"circuits":[{"steps":[{"qubits":[0]},{"qubits":[0,1]}],"observables":[{"Z[1]":1}],"shots":2000}],
         "machine":{"repeatedReads":true},"seed":1}
        """;

    private const double Preparation = 0.05;
    private const double Misread = 0.04;

    private readonly Pipeline _pipeline = new();

    /// <summary>Runs each variant on two classical bits, and gives the body for combining their counts.</summary>
    public static string Run(JsonNode plan)
    {
        var random = new Random(1);
        string Shot(JsonNode variant)
        {
            bool[] qubits = [random.NextDouble() < Preparation, random.NextDouble() < Preparation];
            var key = "";
            void Apply(JsonNode? place)
            {
                var layer = plan["layers"]![(int)place!]!;
                foreach (var qubit in layer["qubits"]!.AsArray().GetValues<int>())
                {
                    qubits[qubit] ^= (string?)layer["name"] == "x";
                    if ((string?)layer["name"] == "measure")
                        key = (qubits[qubit] ^ random.NextDouble() < Misread ? '1' : '0') + key;
                }
            }

            variant["before"]!.AsArray().ToList().ForEach(Apply);
            if (variant["basis"] is not null)
                qubits = [!qubits[0], qubits[1] ^ !qubits[0]];
            variant["after"]!.AsArray().ToList().ForEach(Apply);
            return key;
        }

        var counts = plan["variants"]!
            .AsArray()
            .Select(variant => Enumerable.Range(0, (int)plan["shots"]!).CountBy(_ => Shot(variant!)).ToDictionary());
        return System.Text.Json.JsonSerializer.Serialize(new { plan, counts });
    }

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_plan_is_run_elsewhere_and_its_counts_are_combined()
    {
        var plan = await _pipeline.Api.PostAsync("experiments/plan", Request);

        var reply = await _pipeline.Api.PostAsync("experiments/combine", Run(plan));

        var estimate = reply["results"]![0]!["expectations"]![0]!;
        Assert.Equal(-1, (double)estimate["value"]!, 3 * (double)estimate["stdError"]!);
        Assert.Equal(-Math.Pow(1 - 2 * Preparation, 2) * (1 - 2 * Misread), (double)estimate["raw"]!, 0.05);
        Assert.Equal(Preparation, (double)reply["measured"]!["qubits"]![0]!["preparation"]!["value"]!, 0.015);
    }

    [Fact]
    public async Task A_devices_stored_preparation_errors_spare_the_repeated_reads()
    {
        await _pipeline.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":2}""");
        const string Errors = """ "spam0":0.086,"spam1":0.086,"preparation":0.05 """;
        await _pipeline.Api.PostAsync(
            "devices/lab/calibrations",
            $$"""{"qubits":[{"qubit":0,{{Errors}}},{"qubit":1,{{Errors}}}]}"""
        );

        var plan = await _pipeline.Api.PostAsync("experiments/plan", """{"device":"lab",""" + Request[1..]);

        Assert.Equal(["reference"], plan["probes"]!.AsArray().Select(probe => (string?)probe!["kind"]));
    }

    [Fact]
    public async Task A_withdrawn_calibration_is_refused_before_shots_are_paid_for()
    {
        await _pipeline.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":2}""");
        var id = (await _pipeline.Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n0,.02,.03")).Text("id");
        await _pipeline.Api.PostAsync($"devices/lab/calibrations/{id}/withdraw");

        var body = $$"""{"device":"lab","calibrationId":"{{id}}",""" + Request[1..];

        Assert.Contains("withdrawn", await _pipeline.Api.RefusedAsync(400, "POST", "experiments/plan", body));
    }

    [Fact]
    public async Task A_mitigation_takes_conditions_as_text()
    {
        await _pipeline.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":2}""");
        await _pipeline.Api.PostAsync(
            "devices/lab/calibrations",
            """{"qubits":[{"qubit":0,"spam0":0.1,"spam1":0.1},{"qubit":1,"spam0":0,"spam1":0}]}"""
        );

        // The true outcomes are 00 and 11, in equal shares.
        var reply = await _pipeline.Api.PostAsync(
            "mitigate",
            """{"device":"lab","qubits":[0,1],"counts":{"00":450,"01":50,"10":50,"11":450},"postselect":"0=1"}"""
        );

        Assert.Equal(0.5, (double)reply["kept"]!["value"]!, 1e-9);
        Assert.Equal(1, (double)reply["probabilities"]!["11"]!, 1e-9);
    }
}
