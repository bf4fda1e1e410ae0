using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Calibrations;

/// <summary>A row for each qubit of each calibration that measured it.</summary>
internal sealed class QubitHistory(Documents documents)
{
    public async Task<Page<JsonObject>> PageAsync(string device, int qubit, Paging paging)
    {
        var page = await documents.PageAsync<Reading>(Table.QubitHistory, Keys.Text(device), paging, Prefix(qubit));
        return new Page<JsonObject>([.. page.Items.Select(reading => reading.Flat())], page.Next);
    }

    /// <summary>Writes a reading for each freshly measured qubit, and none for those carried forward.</summary>
    public Task PutAsync(string device, CalibrationEntry entry, Calibration completed, Calibration fresh)
    {
        var known = completed.Qubits.ToDictionary(qubit => qubit.Qubit);
        var rows = new List<(string Row, Reading Value)>();
        foreach (var measured in CarryForward.AsMeasured(fresh).Qubits)
        {
            // A reading that was older than what was known is still a reading.
            var isKnown = known[measured.Qubit].MeasuredAt == measured.MeasuredAt;
            var reading = new Reading(entry.Id, isKnown ? known[measured.Qubit] : measured);
            rows.Add((Prefix(measured.Qubit) + entry.Place, reading));
        }

        return documents.PutManyAsync(Table.QubitHistory, Keys.Text(device), rows);
    }

    public Task RemoveAsync(string device, CalibrationEntry entry, Calibration calibration)
    {
        var rows = calibration.Qubits.Select(qubit => Prefix(qubit.Qubit) + entry.Place);
        return documents.DeleteManyAsync(Table.QubitHistory, Keys.Text(device), rows);
    }

    public Task RemoveAllAsync(string device) => documents.DeletePartitionAsync(Table.QubitHistory, Keys.Text(device));

    private static string Prefix(int qubit) => Keys.Number(qubit) + ".";

    private sealed record Reading(string CalibrationId, QubitCalibration Qubit)
    {
        public JsonObject Flat()
        {
            var flat = JsonSerializer.SerializeToNode(Qubit, Json.Options)!.AsObject();
            flat.Insert(0, "calibrationId", CalibrationId);
            return flat;
        }
    }
}
