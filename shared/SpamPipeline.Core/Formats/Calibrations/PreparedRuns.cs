using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>A list of runs, each with its prepared state and its counts. A state may be run more than once.</summary>
internal static class PreparedRuns
{
    public const string Shape = """the same as a list, {"qubits":[0],"runs":[{"prepared":"0","counts":{…}},…]}""";

    private static readonly string[] RunFields = ["prepared", "counts", "shots"];

    public static bool Matches(JsonElement root) => root.Field("runs")?.First()?.Field("prepared") is not null;

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        var runs = Typed.Items(root, "runs");
        notes.UnknownFields(root, ["runs", .. PreparedStates.Fields]);
        notes.Unknown("field", runs.SelectMany(Typed.FieldNames).Except(RunFields), RunFields);
        var entries = runs.Select((run, index) => Require.Within($"Run {index}", () => Entry(run))).ToList();
        var fit = PreparedFit.Of(PreparedStates.Read(root, entries, notes), notes);
        return fit with { MeasuredAt = Typed.Time(root, "measuredAt") };
    }

    private static RunEntry Entry(JsonElement run)
    {
        var prepared = Typed.Text(run, "prepared") ?? throw new InvalidInputException("it lacks 'prepared'.");
        return new RunEntry(prepared, run.Needed("counts"), run.Whole<long>("shots"));
    }
}
