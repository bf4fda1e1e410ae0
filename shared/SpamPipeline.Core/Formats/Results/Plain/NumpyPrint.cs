using System.Text;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>
/// A NumPy array as repr or str prints it, alone or in a dictionary of registers as pyQuil returns them. It means what
/// the same lists mean in JSON.
/// </summary>
internal static partial class NumpyPrint
{
    private const string Dialect = "numpy";
    private const string Value = @"(?>[0-9][0-9.e+-]*|True|False|'[^']*')";

    public static IEnumerable<Func<Counts>>? Open(TextFile file) =>
        Repr().IsMatch(file.Opening) || Str().IsMatch(file.Opening) ? Circuits(file) : null;

    private static IEnumerable<Func<Counts>> Circuits(TextFile file)
    {
        var text = TextInput.ToText(file.Bytes);
        var lists = Str().IsMatch(file.Opening) ? PrintedArrays.ToList(text) : PrintedArrays.Unwrap(text);
        var document = Json.Parse(Encoding.UTF8.GetBytes(lists)).RootElement;
        foreach (var read in CountsReader.Open(document, file.Width, file.Format with { Circuit = null }))
            yield return () => Named(read(), file.Format);
    }

    private static Counts Named(Counts counts, CountsFormat format)
    {
        var origin = counts.Origin ?? new CountsOrigin(Dialect, format.BitOrder ?? BitOrder.Left);
        return counts.ReadFrom(origin with { Dialect = Dialect });
    }

    [GeneratedRegex(@"^\s*(?:\{\s*'[^']*':\s*|\[\s*)?" + PrintedArrays.Call + @"\[")]
    private static partial Regex Repr();

    /// <summary>Two values with no comma between them.</summary>
    [GeneratedRegex($@"^\s*\[(?>[\[\s]*){Value}\]*\s(?>[\[\s]*){Value}")]
    private static partial Regex Str();
}
