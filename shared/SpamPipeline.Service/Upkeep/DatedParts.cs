using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Upkeep;

/// <summary>One result in a calibration, such as a qubit's preparation error, and when it was measured.</summary>
internal sealed record DatedPart(string Path, DateTimeOffset MeasuredAt);

/// <summary>
/// Lists a calibration's results. One that is carried forward keeps its path and its time, which so lead to its source.
/// They are read from the JSON, so that a new kind of result cannot be missed.
/// </summary>
internal static class DatedParts
{
    public static HashSet<DatedPart> Of(Calibration calibration)
    {
        var json = JsonSerializer.SerializeToNode(CarryForward.AsMeasured(calibration), Json.Options)!;
        return [.. Within(json.AsObject(), new DatedPart("", calibration.MeasuredAt!.Value))];
    }

    private static IEnumerable<DatedPart> Within(JsonObject json, DatedPart whole)
    {
        foreach (var (name, child) in Children(json))
        {
            var ownTime = child["measuredAt"]?.Deserialize<DateTimeOffset>(Json.Options);
            var part = new DatedPart($"{whole.Path}/{name}", ownTime ?? whole.MeasuredAt);
            yield return part;
            foreach (var inner in Within(child, part))
                yield return inner;
        }
    }

    /// <summary>The items of a list are named by their qubits.</summary>
    private static IEnumerable<(string Name, JsonObject Child)> Children(JsonObject json)
    {
        foreach (var (name, value) in json)
        {
            if (value is JsonObject child)
                yield return (name, child);
            foreach (var item in (value as JsonArray ?? []).OfType<JsonObject>())
            {
                if ((item["qubit"] ?? item["qubits"]) is { } qubits)
                    yield return (name + qubits.ToJsonString(), item);
            }
        }
    }
}
