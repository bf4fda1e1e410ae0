namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Compares the names of columns and fields as people write them.</summary>
internal static class Spelling
{
    private const int LettersPerSlip = 4;
    private const int MostSlips = 3;

    /// <summary>A name without case, spaces or punctuation. The bar of P(1|0) is what tells it from p10.</summary>
    public static string Plain(string name)
    {
        var spelledOut = name.Replace("|", "given", StringComparison.Ordinal);
        return string.Concat(spelledOut.Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();
    }

    /// <summary>The known name that is a few slips of the pen away, if any is.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        var plain = Plain(name);
        var allowed = Math.Min(MostSlips, plain.Length / LettersPerSlip);
        return known
            .Where(candidate => Math.Abs(Plain(candidate).Length - plain.Length) <= allowed)
            .Where(candidate => Slips(plain, Plain(candidate)) <= allowed)
            .MinBy(candidate => Slips(plain, Plain(candidate)));
    }

    /// <summary>The fewest letters to add, drop, change or swap (optimal string alignment).</summary>
    private static int Slips(string from, string to)
    {
        var slips = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
                slips[i, j] = i == 0 || j == 0 ? i + j : Fewest(i, j);
        }

        return slips[from.Length, to.Length];

        int Fewest(int i, int j)
        {
            var byChanging = slips[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
            var byAddingOrDropping = Math.Min(slips[i - 1, j], slips[i, j - 1]) + 1;
            var fewest = Math.Min(byChanging, byAddingOrDropping);
            var isSwap = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
            return isSwap ? Math.Min(fewest, slips[i - 2, j - 2] + 1) : fewest;
        }
    }
}
