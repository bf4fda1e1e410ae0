using System.Text.Json.Nodes;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;

namespace SpamPipeline.Testing;

/// <summary>Takes what a device has measured once more, in order and undisturbed, and compares every read.</summary>
internal static class CalmHistory
{
    private static readonly string[] OfAnAlert =
    [
        "status",
        "severity",
        "kind",
        "qubits",
        "parameter",
        "before",
        "after",
        "bias",
        "calibrationId",
    ];

    /// <summary>A qubit's reading without the id of its calibration.</summary>
    public static string Numbers(JsonNode reading)
    {
        var fields = reading.DeepClone().AsObject();
        fields.Remove("calibrationId");
        return fields.ToJsonString();
    }

    public static async Task CompareAsync(TestHost host, string device, IReadOnlyList<Calibration> oldestFirst)
    {
        var calm = await host.Get<DeviceSetup>()
            .PutAsync($"calm-{device}", new() { QubitCount = RandomSchedule.Qubits });
        foreach (var measured in oldestFirst)
            await host.Get<Publisher>().PublishAsync(calm, measured);

        async Task<(JsonNode Calm, JsonNode Found)> BothAsync(string path) =>
            (
                await host.Api.GetAsync($"devices/{calm.Name}/{path}"),
                await host.Api.GetAsync($"devices/{device}/{path}")
            );

        var times = oldestFirst
            .Select(measured => $"at={UtcTimeConverter.Format(measured.MeasuredAt!.Value)}")
            .Distinct();
        foreach (var query in times.SkipLast(1).Append("wander=true").Take(oldestFirst.Count))
        {
            var known = await BothAsync($"calibrations/latest?{query}");
            Assert.Equal(known.Calm["qubits"]!.ToJsonString(), known.Found["qubits"]!.ToJsonString());
        }

        for (var qubit = 0; qubit < RandomSchedule.Qubits; qubit++)
        {
            var history = await BothAsync($"qubits/{qubit}/history");
            Assert.Equal(history.Calm.ToJsonString(), history.Found.ToJsonString());
        }

        var open = await BothAsync("alerts?status=open");
        Assert.Equal(Alerts(open.Calm), Alerts(open.Found));

        // An alert that was announced, and then lost its grounds, stays listed as resolved.
        var all = await BothAsync("alerts");
        Assert.Subset(Alerts(all.Found).ToHashSet(), Alerts(all.Calm).ToHashSet());
        Assert.All(Alerts(all.Found).Except(Alerts(all.Calm)), alert =>
            Assert.StartsWith("\"resolved", alert, StringComparison.Ordinal)
        );
    }

    private static List<string> Alerts(JsonNode reply) =>
        [
            .. reply
                .Items("alerts")
                .Select(alert => string.Join(' ', OfAnAlert.Select(name => alert[name]?.ToJsonString()))),
        ];
}
