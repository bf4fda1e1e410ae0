using System.Text.Json;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Counts under the state that was prepared for them.</summary>
internal static class PreparedCounts
{
    public const string Shape = """counts by prepared state, {"0":{"0":990,"1":10},"1":{"0":30,"1":970}}""";

    public static bool Matches(JsonElement root)
    {
        var states = States(root);
        return states.Count > 0 && states.TrueForAll(state => HoldsCounts(state.Value));
    }

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        var others = Typed.FieldNames(root).Where(name => !PreparedStates.IsState(name));
        notes.Unknown("field", others.Except(PreparedStates.Fields), PreparedStates.Fields);
        var entries = States(root).ConvertAll(state => new RunEntry(state.Name, state.Value));
        var fit = PreparedFit.Of(PreparedStates.Read(root, entries, notes), notes);
        return fit with { MeasuredAt = Typed.Time(root, "measuredAt") };
    }

    private static List<JsonProperty> States(JsonElement root) =>
        root.ValueKind == JsonValueKind.Object
            ? [.. root.EnumerateObject().Where(field => PreparedStates.IsState(field.Name))]
            : [];

    /// <summary>Errors listed by qubit also have the keys 0 and 1, but names below them.</summary>
    private static bool HoldsCounts(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object && Typed.FieldNames(value).All(IsOutcome);

    private static bool IsOutcome(string key) => key.All(char.IsAsciiHexDigit) || !char.IsLetter(key[0]);
}
