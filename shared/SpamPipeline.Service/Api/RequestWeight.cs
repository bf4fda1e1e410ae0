using System.Runtime.InteropServices;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Api;

internal enum Weight
{
    /// <summary>Takes milliseconds.</summary>
    Light,

    /// <summary>Grows with its input, or with the device.</summary>
    Bulk,

    /// <summary>A fit, which can take seconds however small its input.</summary>
    Analysis,

    /// <summary>A mitigation, which is light if it is plainly small, and otherwise bulk.</summary>
    ByCounts,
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

    public static Weight Of(Weight declared, ReadOnlyMemory<byte> body) =>
        declared switch
        {
            Weight.Bulk or Weight.Analysis => declared,
            _ when body.Length > LargestLightBody => Weight.Bulk,
            Weight.ByCounts when !IsSmallMitigation(body) => Weight.Bulk,
            _ => Weight.Light,
        };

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
        if (
            Field(request, "estimator")?.Deserialize<DistributionEstimator?>(Json.Options)
            is DistributionEstimator.Mixture
        )
        {
            return true;
        }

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

    /// <summary>The request's reader takes a name in any case, so this must too.</summary>
    private static JsonElement? Field(JsonElement parent, string name) =>
        parent
            .EnumerateObject()
            .Where(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(JsonElement? (field) => field.Value)
            .FirstOrDefault();

    private static int TextLength(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.String => JsonMarshal.GetRawUtf8Value(element).Length,
            JsonValueKind.Array => element.EnumerateArray().Sum(TextLength),
            JsonValueKind.Object => element.EnumerateObject().Sum(field => TextLength(field.Value)),
            _ => 0,
        };
}
