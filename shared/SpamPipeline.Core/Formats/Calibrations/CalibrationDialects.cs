using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>The shapes in which a calibration can be read.</summary>
internal static class CalibrationDialects
{
    private static readonly Dialect[] OfJson =
    [
        new("ibmProperties", IbmReport.Shape, IbmReport.Matches, IbmReport.Read),
        new("m3", M3File.Shape, M3File.Matches, M3File.Read),
        new("braket", BraketProperties.Shape, BraketProperties.Matches, BraketProperties.Read),
        new("iqm", IqmMetrics.Shape, IqmMetrics.Matches, IqmMetrics.Read),
        new("preparedCounts", PreparedCounts.Shape, PreparedCounts.Matches, PreparedCounts.Read),
        new("preparedRuns", PreparedRuns.Shape, PreparedRuns.Matches, PreparedRuns.Read),
        new("jointMatrix", JointMatrixFile.Shape, JointMatrixFile.Matches, JointMatrixFile.Read),
        new("spamPipeline", OwnJson.Shape, OwnJson.Matches, OwnJson.Read),
    ];

    /// <summary>Reads every calibration in a file. The shots give standard errors to values that lack them.</summary>
    public static CalibrationSeries Read(ReadOnlyMemory<byte> file, long? shots = null)
    {
        var notes = new ReadingNotes { Shots = shots };
        if (!Json.Resembles(file))
        {
            var text = TextInput.ToText(file);
            var table = CalibrationTable.Open(text) ?? throw Unknown(CalibrationTable.WhyNot(text));
            return CalibrationSeries.Of(table.Dialect, table.Read(notes), notes);
        }

        using var document = Json.Parse(file);
        var root = document.RootElement;
        var dialect = Array.Find(OfJson, dialect => dialect.Matches(root)) ?? throw Unknown(FieldsOf(root));
        return CalibrationSeries.Of(dialect.Name, [dialect.Read(root, notes)], notes);
    }

    private static string FieldsOf(JsonElement root)
    {
        var names = Typed.FieldNames(root).Select(Require.Quote).ToList();
        return names.Count == 0 ? "" : $"Its fields are {Require.List(names)}. ";
    }

    private static InvalidInputException Unknown(string whatItHas)
    {
        var shapes = OfJson.Select(dialect => dialect.Shape).Prepend(CalibrationTable.Shape);
        return new($"The calibration's format is unknown. {whatItHas}Known are: {string.Join("; ", shapes)}.");
    }

    private sealed record Dialect(
        string Name,
        string Shape,
        Func<JsonElement, bool> Matches,
        Func<JsonElement, ReadingNotes, Calibration> Read
    );
}
