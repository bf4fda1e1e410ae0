using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Migration;

/// <summary>Gives each stored plan its tariff, its limits, and groups that name their protocols.</summary>
internal sealed class PlanMigration(Documents documents)
{
    // The first release priced a sweep by IBM's rule of thumb, and its headroom is a multiple of that.
    private const double SecondsPerJob = 2;
    private const double CircuitMicroseconds = 100;

    /// <returns>The source of each sweep's calibrations, by the sweep's id.</returns>
    public async Task<Dictionary<string, CalibrationOrigin?>> RunAsync(DeviceKey device)
    {
        var ids = (await documents.ListAsync<string>(Table.SweepIndex, $"{device}")).Distinct().ToList();
        return ids.Zip(await StoreCalls.ForEachAsync(ids, UpgradeAsync)).ToDictionary();
    }

    /// <summary>Such a sweep may have jobs under way, which were not split by time.</summary>
    private static JobLimits FormerLimits(DeviceDefinition device) =>
        device.Backend == BackendNames.Ibm
            ? CostCap.Within(SamplerProgram.Limits) with
            {
                FilledToSeconds = null,
            }
            : new JobLimits();

    private async Task<CalibrationOrigin?> UpgradeAsync(string id)
    {
        var path = SweepStore.Path(id, "plan");
        if (await documents.ReadBlobAsync<JsonDocument>(path) is not { RootElement: var stored })
            return null;

        var device = stored.GetProperty("device").Deserialize<DeviceDefinition>(Json.Options)!;
        var regrouped = FlaggedGroups.Upgraded(stored);
        if (regrouped is null && stored.Field("tariff") is not null && stored.Field("limits") is not null)
            return device.SweepSource;

        var plan = regrouped ?? JsonObject.Create(stored)!;
        var ruleOfThumb = new Tariff(SecondsPerJob, Tariff.DelayOf(device) + CircuitMicroseconds);
        plan["tariff"] ??= JsonSerializer.SerializeToNode(ruleOfThumb, Json.Options);
        plan["limits"] ??= JsonSerializer.SerializeToNode(FormerLimits(device), Json.Options);
        await documents.PutBlobAsync(path, plan);
        return device.SweepSource;
    }
}
