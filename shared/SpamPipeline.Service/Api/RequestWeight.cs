using System.Runtime.InteropServices;
using System.Text.Json;

namespace SpamPipeline.Service.Api;

internal enum Weight
{
    /// <summary>Takes milliseconds.</summary>
    Light,

    /// <summary>Grows with its input, or with the device.</summary>
    Bulk,

    /// <summary>A fit, which can take seconds however small its input.</summary>
    Analysis,
}

/// <summary>Judges from a request's route and body, before any work, how long it can take.</summary>
internal static class RequestWeight
{
    private const int LargestLightBody = 64 * 1024;

    /// <summary>Text can be packed shots, which are a thousand times larger once they are read.</summary>
    private const int MostLightText = 2048;

    /// <summary>A distribution doubles with each qubit, whatever the size of the counts.</summary>
    private const int WidestLightMitigation = 12;

    private const int MostLightCircuits = 16;

    /// <summary>The routes whose work is not bounded by the size of their body.</summary>
    public static IReadOnlyDictionary<string, Weight> ByRoute { get; } =
        new Dictionary<string, Weight>
        {
            ["POST tomography"] = Weight.Analysis,
            ["POST tomography/discriminate"] = Weight.Analysis,
            ["POST pauli/fit"] = Weight.Analysis,
            ["POST experiments/plan"] = Weight.Analysis,
            ["POST experiments/combine"] = Weight.Analysis,
            ["POST pauli/predict"] = Weight.Bulk,
            ["POST mitigate/plan"] = Weight.Bulk,
            ["POST mitigate/masks"] = Weight.Bulk,
            ["POST devices/{device}/demo"] = Weight.Bulk,
            ["POST devices/{device}/sweeps"] = Weight.Bulk,
            ["POST devices/{device}/calibrations"] = Weight.Bulk,
            ["POST devices/{device}/calibrations/reported"] = Weight.Bulk,
            ["POST devices/{device}/calibrations/{id}/withdraw"] = Weight.Bulk,
            ["GET sweeps/{id}/circuits"] = Weight.Bulk,
            ["POST sweeps/{id}/results"] = Weight.Bulk,
        };

    public static Weight Of(Route route, ReadOnlyMemory<byte> body)
    {
        if (ByRoute.TryGetValue($"{route.Method} {route.Pattern}", out var weight))
            return weight;

        // A removal goes through the device's whole history.
        if (route.Method == "DELETE" || body.Length > LargestLightBody)
            return Weight.Bulk;
        var isMitigation = route.Pattern is "mitigate" or "mitigate/batch";
        return isMitigation && !IsSmallMitigation(body) ? Weight.Bulk : Weight.Light;
    }

    /// <summary>Whatever cannot be seen at a glance to be small is taken to be large.</summary>
    private static bool IsSmallMitigation(ReadOnlyMemory<byte> body)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            var request = document.RootElement;
            return TextLength(request) <= MostLightText && HasFewNarrowCircuits(request) && !AsksForMixture(request);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private static bool HasFewNarrowCircuits(JsonElement request)
    {
        var sharedQubits = Field(request, "qubits");
        if (Field(request, "circuits") is not { ValueKind: JsonValueKind.Array } circuits)
            return IsNarrow(sharedQubits) && !ListsManyCircuits(Field(request, "counts"));
        return !ListsManyCircuits(circuits)
            && circuits.EnumerateArray().All(circuit => IsNarrow(Field(circuit, "qubits") ?? sharedQubits));
    }

    private static bool AsksForMixture(JsonElement request)
    {
        if (Field(request, "estimator") is { ValueKind: JsonValueKind.String } named && named.ValueEquals("mixture"))
            return true;
        return Field(request, "circuits") is { ValueKind: JsonValueKind.Array } circuits
            && circuits.EnumerateArray().Any(AsksForMixture);
    }

    private static bool ListsManyCircuits(JsonElement? list) =>
        list is { ValueKind: JsonValueKind.Array } entries
        && entries.GetArrayLength() > MostLightCircuits
        && entries[0].ValueKind == JsonValueKind.Object;

    /// <summary>Qubits are a list or a mapping, or for a batch a list of those.</summary>
    private static bool IsNarrow(JsonElement? qubits) =>
        qubits switch
        {
            { ValueKind: JsonValueKind.Object } mapping => mapping.GetPropertyCount() <= WidestLightMitigation,
            { ValueKind: JsonValueKind.Array } list => list.GetArrayLength() <= WidestLightMitigation
                && list.EnumerateArray().All(entry => IsOneBit(entry) || IsNarrow(entry)),
            _ => false,
        };

    private static bool IsOneBit(JsonElement entry) => entry.ValueKind is JsonValueKind.Number or JsonValueKind.Null;

    private static JsonElement? Field(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var field) ? field : null;

    private static int TextLength(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.String => JsonMarshal.GetRawUtf8Value(element).Length,
            JsonValueKind.Array => element.EnumerateArray().Sum(TextLength),
            JsonValueKind.Object => element.EnumerateObject().Sum(field => TextLength(field.Value)),
            _ => 0,
        };
}
