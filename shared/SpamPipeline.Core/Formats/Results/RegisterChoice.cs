using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

internal static class RegisterChoice
{
    /// <summary>The registers to read, the one with bit 0 first: those that the caller names, or else all.</summary>
    public static IReadOnlyList<string> Choose(string[] names, bool ordered, CountsFormat format)
    {
        Require.That(
            names.Length <= Limits.DeviceQubits,
            $"The document has more than {Limits.DeviceQubits:N0} registers, the limit."
        );
        Require.NoNulls(format.Registers, "registers");
        var known = Require.List(names.Select(Require.Quote));
        var commaHint = names.Any(name => name.Contains(','))
            ? " On the command line, repeat --registers for each."
            : "";
        Require.That(
            ordered || names.Length <= 1 || format.Registers is not null,
            $"The document has the registers {known} and does not give their order. "
                + $"Name those to use in registers, the one with bit 0 first.{commaHint}"
        );
        if (format.UnsplitRegisters is { } whole && names.Contains(whole))
            return [whole];
        var chosen = format.Registers ?? names;
        var areKnownAndDistinct = chosen.Intersect(names).Count() == chosen.Count;
        Require.That(
            chosen.Count > 0 && areKnownAndDistinct,
            $"registers must name some of the document's, each once. It has: {known}.{commaHint}"
        );
        return chosen;
    }

    /// <summary>Keeps the chosen registers of counts that hold them all, given each one's bits in order.</summary>
    public static Counts Select(Counts counts, OrderedDictionary<string, int[]> registers, CountsFormat format)
    {
        var chosen = Choose([.. registers.Keys], ordered: true, format).Select(name => registers[name]).ToList();
        var style = KeyStyle.ForRegisters(format.ReplyOrder(), chosen.Select(bits => bits.Length));
        return counts.Marginal([.. chosen.SelectMany(bits => bits)]).Written(style);
    }
}
