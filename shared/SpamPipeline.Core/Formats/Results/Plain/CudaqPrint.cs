using System.Globalization;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>
/// What CUDA-Q prints for a sample: { 100:80 000:6 }, with qubit 0 leftmost. With named measurements there is such a
/// list for each, and one named __global__ for the whole state.
/// </summary>
internal static partial class CudaqPrint
{
    private const string Dialect = "cudaq";
    private const string Global = "__global__";
    private const string List = @"\{\s+(?>[01]+:[0-9]+\s+)+\}";
    private const string Named = $@"(?<name>\w+) : (?<list>{List})";

    public static IEnumerable<Func<Counts>>? Open(TextFile file)
    {
        if (!Opening().IsMatch(file.Opening))
            return null;
        var text = TextInput.ToText(file.Bytes);
        if (OneList().IsMatch(text))
            return [() => Entry().Count(text) == 1 ? ReadSingle(text, file) : Read(text, file.Format)];
        var lists = NamedLists().Match(text);
        return lists.Success ? [() => ReadNamed(lists, file.Format)] : null;
    }

    private static Counts Read(string list, CountsFormat format, params Warning[] warnings) =>
        Fill(Tally.InOrder(BitOrder.Left), list).ToCounts(format, Dialect, name: null, warnings);

    /// <summary>With one outcome the print is also a Python dictionary, and is read as one.</summary>
    private static Counts ReadSingle(string list, TextFile file)
    {
        var tally = Fill(new Tally(file.Width, file.Format), list);
        var doubt = InputWarnings.Ambiguous(
            "The key was read with bit 0 rightmost. If CUDA-Q printed it, bit 0 is leftmost: set bitOrder to left."
        );
        return tally.ToCounts(file.Format, "counts", name: null, file.Format.BitOrder is null ? [doubt] : []);
    }

    private static Counts ReadNamed(Match lists, CountsFormat format)
    {
        string[] names = [.. lists.Groups["name"].Captures.Select(name => name.Value)];
        var chosen = format.Registers ?? (names.Contains(Global) ? [Global] : names);
        Require.That(
            chosen.Count == 1 && names.Count(name => name == chosen[0]) == 1,
            $"CUDA-Q counts each register apart, so they cannot be joined. "
                + $"Name one of these in registers: {Require.List(names.Select(Require.Quote))}."
        );
        var list = lists.Groups["list"].Captures[Array.IndexOf(names, chosen[0])].Value;
        if (format.Registers is not null || names.Length == 1)
            return Read(list, format);
        var others = Require.List(names.Except(chosen).Select(Require.Quote));
        var unused = InputWarnings.Unused(
            $"{Global} was read, and not {others}. To read one of those, name it in registers."
        );
        return Read(list, format, unused);
    }

    private static Tally Fill(Tally tally, string list)
    {
        foreach (var match in Entry().EnumerateMatches(list))
        {
            var entry = list.AsSpan(match.Index, match.Length);
            var key = entry[..entry.IndexOf(':')];
            var count = double.Parse(entry[(key.Length + 1)..], CultureInfo.InvariantCulture);
            Require.That(
                tally.Add(key, count),
                $"The outcome {Require.Quote(key.ToString())} appears twice; add its counts together."
            );
        }

        return tally;
    }

    [GeneratedRegex(@"^\s*\{\s+(?:\w+ : \{ )?[01]+:[0-9]+\s")]
    private static partial Regex Opening();

    [GeneratedRegex($@"^\s*{List}\s*$")]
    private static partial Regex OneList();

    [GeneratedRegex($@"^\s*\{{\s+(?>{Named}\s*)+\}}\s*$")]
    private static partial Regex NamedLists();

    [GeneratedRegex(@"\b[01]+:[0-9]+")]
    private static partial Regex Entry();
}
