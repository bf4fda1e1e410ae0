using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>What was known of one qubit at each calibration that measured it.</summary>
internal sealed class QubitHistory(CalibrationStore calibrations, Derivations derivations)
{
    /// <summary>Each item has the qubit's fields, and a calibrationId.</summary>
    public async Task<Page<JsonObject>> PageAsync(string device, int qubit, Paging paging)
    {
        var timeline = await calibrations.OpenAsync(device);
        timeline.Device.CheckQubit(qubit);
        var (passed, next) = await ScanAsync(timeline, qubit, paging);
        var known = await derivations.AmongAsync(timeline, passed, entry => entry.HasMeasured(qubit));

        async Task<JsonObject> ReadingAsync(HistoryEntry entry)
        {
            var reading = Of(known[entry.Id], qubit);

            // A reading that was older than what was known is still a reading.
            if (reading.MeasuredAt != entry.MeasuredAt)
            {
                var own = Of(CarryForward.AsMeasured(await derivations.MeasuredAsync(timeline, entry)), qubit);
                reading = own.MeasuredAt == reading.MeasuredAt ? reading : own;
            }

            var flat = JsonSerializer.SerializeToNode(reading, Json.Options)!.AsObject();
            flat.Insert(0, "calibrationId", entry.Id);
            return flat;
        }

        return new(await StoreCalls.ForEachAsync(passed.Where(entry => entry.HasMeasured(qubit)), ReadingAsync), next);
    }

    private static QubitCalibration Of(Calibration calibration, int number) =>
        calibration.Qubits.First(qubit => qubit.Qubit == number);

    /// <returns>The entries that a page spans, and the place where the next starts.</returns>
    private static async Task<(List<HistoryEntry> Passed, string? Next)> ScanAsync(
        Timeline timeline,
        int qubit,
        Paging paging
    )
    {
        var passed = new List<HistoryEntry>();
        var readings = 0;
        await foreach (var entry in timeline.CountingAsync(paging.Cursor ?? ""))
        {
            if (entry.HasMeasured(qubit) && ++readings > paging.Limit)
                return (passed, entry.Place);
            passed.Add(entry);
        }

        return (passed, null);
    }
}
