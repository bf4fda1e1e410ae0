using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Our own JSON. A field that it does not know is refused.</summary>
internal static class OwnJson
{
    public const string Shape = """our JSON, {"qubits":[{"qubit":0,"spam0":0.01,"spam1":0.03}]}""";

    public static bool Matches(JsonElement root) =>
        root.ValueKind == JsonValueKind.Object && root.EnumerateObject().Any(IsListOfQubits);

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        if (!Typed.Items(root, "qubits").Any(HasName))
            return Json.Read<Calibration>(root);

        var numbered = JsonObject.Create(root)!;
        foreach (var (index, entry) in Typed.Items(root, "qubits").Index().Where(entry => HasName(entry.Item)))
            numbered["qubits"]![index]!["qubit"] = notes.Qubit(Typed.Text(entry, "qubit")!);
        using var document = JsonDocument.Parse(numbered.ToJsonString());
        return Json.Read<Calibration>(document.RootElement);
    }

    private static bool HasName(JsonElement entry) => entry.Field("qubit")?.ValueKind == JsonValueKind.String;

    private static bool IsListOfQubits(JsonProperty field) =>
        field.Name.Equals("qubits", StringComparison.OrdinalIgnoreCase)
        && field.Value.ValueKind == JsonValueKind.Array
        && field.Value.First()?.ValueKind is null or JsonValueKind.Object or JsonValueKind.Null;
}
