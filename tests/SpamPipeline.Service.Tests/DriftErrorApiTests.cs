using System.Text.Json.Nodes;
using static System.FormattableString;

namespace SpamPipeline.Service.Tests;

public sealed class DriftErrorApiTests : IDisposable
{
    private const string Noon = "2026-01-20T12:00:00Z";

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    /// <summary>The resting qubit's δ_SP has grown from 3% to 4.5%, so a perfect detector would give 0.91.</summary>
    [Fact]
    public async Task A_reference_allows_for_the_drift_of_a_preparation_error_that_came_without_a_time()
    {
        await Api.PutAsync("devices/carried", """{"backend":"external","qubitCount":1}""");
        await Api.PostAsync("devices/carried/calibrations", "qubit,spam0,spam1,preparation\n0,0.05,0.05,0.03");
        _pipeline.Clock.Advance(TimeSpan.FromMinutes(1));
        var now = Uri.EscapeDataString($"{_pipeline.Clock.GetUtcNow():O}");
        await Api.PostAsync($"devices/carried/calibrations?measuredAt={now}", "qubit,spam0,spam1\n0,0.05,0.05");
        const string Counts = """{"0":93500,"1":6500}""";

        var reply = await Api.PostAsync(
            "mitigate",
            $$"""
            {"device":"carried","qubits":[0],"twirled":true,"counts":{{Counts}},"reference":{{Counts}},
             "observables":["Z"]}
            """
        );

        Assert.Equal(0.94, reply.Number("expectations.0.value"), 1e-3);
        Assert.InRange(0.91, reply.Number("expectations.0.lower"), reply.Number("expectations.0.upper"));
    }

    [Theory]
    [InlineData(CalibrationFormat.Csv)]
    [InlineData(CalibrationFormat.M3)]
    public void An_export_does_not_date_an_undated_import(CalibrationFormat format)
    {
        var now = _pipeline.Clock.GetUtcNow();
        QubitCalibration qubit = new()
        {
            Qubit = 0,
            Spam0 = new(0.02, 0),
            Spam1 = new(0.05, 0),
            Undated = true,
        };
        var options = new MitigationOptions { Observables = [Observable.Parse("Z")], CountsTime = now };
        double DriftOf(Calibration calibration) =>
            new Mitigator(calibration)
                .Mitigate(Counts.From(new Dictionary<string, int> { ["1"] = 900 }), [0], options)
                .Expectations[0]
                .DriftError;
        var stored = new Calibration { MeasuredAt = now, Qubits = [qubit] };

        var exported = CalibrationFile.Read(System.Text.Encoding.UTF8.GetBytes(CalibrationFile.Write(stored, format)));

        Assert.Equal(DriftOf(stored), DriftOf(exported), 1e-9);
    }

    [Fact]
    public async Task A_devices_own_history_sets_its_drift()
    {
        var alone = await DriftErrorAsync(await DeviceAsync("new", days: 1, swing: 1));
        var calm = await DriftErrorAsync(await DeviceAsync("calm", days: 10, swing: 1.02));
        var wild = await DriftErrorAsync(await DeviceAsync("wild", days: 10, swing: 3));

        Assert.InRange(calm / alone, 0.2, 0.6);
        Assert.InRange(wild / alone, 2, 3);
        Assert.Null((await Api.GetAsync("devices/wild/calibrations/latest")).At("qubits.0")!["wander"]);
        var asked = await Api.GetAsync("devices/wild/calibrations/latest?wander=true");
        Assert.Equal(1.1 * Math.Log(3), asked.Number("qubits.0.wander"), 0.1);
    }

    [Fact]
    public async Task The_counts_time_may_come_with_a_calibrations_id()
    {
        var device = await DeviceAsync("lab", days: 1, swing: 1);
        var id = (await Api.GetAsync("devices/lab/calibrations/latest")).Text("id");

        var then = await MitigateAsync(device, $$""" ,"calibrationId":"{{id}}","at":"{{Noon}}" """);
        var now = await MitigateAsync(device, $$""" ,"calibrationId":"{{id}}" """);

        Assert.DoesNotContain("staleCalibration", then["warnings"]!.ToJsonString());
        Assert.Contains("staleCalibration", now["warnings"]!.ToJsonString());
        Assert.InRange(then.Number("expectations.0.driftError") / now.Number("expectations.0.driftError"), 0.2, 0.5);
    }

    [Fact]
    public async Task An_import_without_a_time_counts_as_old()
    {
        await Api.PutAsync("devices/undated", """{"backend":"external","qubitCount":1}""");
        await Api.PostAsync("devices/undated/calibrations", """{"qubits":[{"qubit":0,"spam0":0.02,"spam1":0.03}]}""");

        var old = await DriftErrorAsync(await DeviceAsync("old", days: 1, swing: 1));

        Assert.Equal(old, await DriftErrorAsync("undated"), 9);
    }

    [Fact]
    public async Task A_reply_names_the_largest_part_and_a_stated_drift_replaces_the_models()
    {
        var device = await DeviceAsync("lab", days: 1, swing: 1);

        var usual = await MitigateAsync(device);
        var none = await MitigateAsync(device, """ ,"drift":0 """);

        Assert.Equal("drift", usual.Text("expectations.0.dominant"));
        Assert.Contains("same job", usual.Text("expectations.0.advice"));
        Assert.Equal(0, none.Number("expectations.0.driftError"));
        Assert.Equal("preparation", none.Text("expectations.0.dominant"));
    }

    private async Task<string> DeviceAsync(string name, int days, double swing)
    {
        await Api.PutAsync($"devices/{name}", """{"backend":"external","qubitCount":1}""");
        string Row(int daysBefore)
        {
            var scale = daysBefore % 2 == 0 ? 1 : swing;
            return Invariant($"0,{0.02 * scale},{0.03 * scale},2026-01-{20 - daysBefore}T12:00:00Z");
        }

        var rows = string.Join('\n', Enumerable.Range(0, days).Select(Row));
        await Api.PostAsync($"devices/{name}/calibrations", $"qubit,spam0,spam1,measuredAt\n{rows}");
        return name;
    }

    private async Task<double> DriftErrorAsync(string device) =>
        (await MitigateAsync(device)).Number("expectations.0.driftError");

    private Task<JsonNode> MitigateAsync(string device, string more = "") =>
        Api.PostAsync(
            "mitigate",
            $$"""{"device":"{{device}}","qubits":[0],"counts":{"0":98000,"1":2000},"observables":["Z"]{{more}} }"""
        );
}
