using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>The forms of counts that are not JSON or a Python value: tables and printed text.</summary>
internal static class TextDialects
{
    private const string Unknown =
        "The text is no known form of counts. These are known: "
        + "JSON or a Python value, such as {\"00\":480,\"11\":520}; "
        + "a table of two columns, or with a header that names outcome and count; pandas' Series.to_csv(); "
        + "shots as rows of 0 and 1, from numpy.savetxt or a data frame; a shot on each line; "
        + "and what CUDA-Q, Q# and NumPy print.";

    /// <summary>These may start with a bracket, as JSON does. No JSON matches any of them.</summary>
    private static readonly Recognizer[] Prints =
    [
        CudaqPrint.Open,
        QsharpPrint.Open,
        ShotLines.OpenBracketed,
        NumpyPrint.Open,
    ];

    /// <summary>From the shape that says most about itself to the one that says least.</summary>
    private static readonly Recognizer[] Tables =
    [
        CountsTable.Open,
        PandasSeries.Open,
        TwoColumns.Open,
        ShotFrame.Open,
        ShotLines.Open,
    ];

    /// <summary>A way to read each circuit; null if the file has another shape.</summary>
    private delegate IEnumerable<Func<Counts>>? Recognizer(TextFile file);

    /// <summary>A way to read each circuit; null if the file is for the JSON dialects.</summary>
    public static IEnumerable<Func<Counts>>? Open(ReadOnlyMemory<byte> file, int? width, CountsFormat format)
    {
        var text = new TextFile(TextInput.ToUtf8(file), width, format);
        if (FirstMatch(Prints, text) is { } printed)
            return printed;
        if (Json.Resembles(text.Bytes))
            return null;
        Json.RefuseFenced(text.Opening);
        return OpenTable(text) ?? throw new InvalidInputException(WhyUnknown(text));
    }

    /// <summary>A way to read each circuit; null if the text is no table of counts or shots.</summary>
    public static IEnumerable<Func<Counts>>? OpenTable(TextFile text) => FirstMatch(Tables, text);

    /// <summary>Whether a file is for the JSON dialects.</summary>
    public static bool IsJson(ReadOnlyMemory<byte> file) =>
        Json.Resembles(file) && FirstMatch(Prints, new TextFile(TextInput.ToUtf8(file), null, new())) is null;

    private static string WhyUnknown(TextFile file) =>
        file.Opening.TrimStart().StartsWith("```", StringComparison.Ordinal) ? Json.Fenced : Unknown;

    private static IEnumerable<Func<Counts>>? FirstMatch(Recognizer[] dialects, TextFile file) =>
        dialects.Select(open => open(file)).FirstOrDefault(circuits => circuits is not null);
}
