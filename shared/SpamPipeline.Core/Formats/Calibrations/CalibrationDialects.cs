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
        new("cirq", CirqCalibration.Shape, CirqCalibration.Matches, CirqCalibration.Read),
        new("preparedCounts", PreparedCounts.Shape, PreparedCounts.Matches, PreparedCounts.Read),
        new("preparedRuns", PreparedRuns.Shape, PreparedRuns.Matches, PreparedRuns.Read),
        new("jointMatrix", JointMatrixFile.Shape, JointMatrixFile.Matches, JointMatrixFile.Read),
        new("spamPipeline", OwnJson.Shape, OwnJson.Matches, OwnJson.Read),
    ];

    /// <summary>Reads every calibration in a file. The shots give standard errors to values that lack them.</summary>
    public static CalibrationSeries Read(ReadOnlyMemory<byte> file, long? shots = null, BitOrder? bitOrder = null)
    {
        var notes = new ReadingNotes { Shots = shots, GivenOrder = bitOrder };
        file = PackedFile.Unpack(file);
        var series = Json.Resembles(file) ? FromJson(file, notes) : FromTable(TextInput.ToText(file), notes);

        // It was most likely meant for the counts, which would be read from the wrong end without it.
        Require.That(
            bitOrder is null || notes.BitOrder is not null,
            "A bit order was given for the calibration, but its file names each qubit and takes none. "
                + "Leave it out. If it is the order of your counts, give it with the counts."
        );
        return series;
    }

    private static CalibrationSeries FromTable(string text, ReadingNotes notes)
    {
        Json.RefuseFenced(text);
        var table = CalibrationTable.Open(text) ?? throw Unknown(CalibrationTable.WhyNot(text));
        var calibrations = table.Read(notes);
        if (table.IsIbms && calibrations is [var only])
            calibrations = [only with { Couplers = IbmDownload.CouplersIn(text) }];
        return CalibrationSeries.Of(table.Dialect, calibrations, notes);
    }

    private static CalibrationSeries FromJson(ReadOnlyMemory<byte> file, ReadingNotes notes)
    {
        var json = JsonLines.Joined(file);
        Require.That(
            LongLists.Find(json) is not { MostObjects: > Limits.CalibrationRows },
            $"The file lists more than {Limits.CalibrationRows:N0} entries, the limit."
        );
        using var document = Json.Parse(json);
        var root = RuntimeEncoding.Decode(document.RootElement);
        if (Array.Find(OfJson, dialect => dialect.Matches(root)) is { } dialect)
            return CalibrationSeries.Of(dialect.Name, [dialect.Read(root, notes)], notes);
        return FromTable(TableIn(root) ?? throw Unknown(FieldsOf(root)), notes);
    }

    /// <summary>A data frame as CSV. Of the ways to read it, only one has the errors' names for its headings.</summary>
    private static string? TableIn(JsonElement root)
    {
        Func<JsonElement, JsonFrame?>[] orients =
        [
            JsonFrame.Declared,
            JsonFrame.Records,
            JsonFrame.ByColumn,
            JsonFrame.ByIndex,
        ];
        var frame = orients
            .Select(orient => orient(root))
            .FirstOrDefault(frame => frame is not null && CalibrationTable.NamesQubitOrErrors(frame.Headings));
        return frame is null ? null : TextInput.ToText(frame.ToCsv());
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
