using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tomography;

/// <summary>Finds bases that may be named from the other end, which would give another state.</summary>
internal static class BasisWarnings
{
    /// <summary>One warning at most, since the first doubtful basis stands for them all.</summary>
    public static IEnumerable<Warning> For(IEnumerable<BasisCounts> settings) =>
        settings.Where(IsDoubtful).Take(1).Select(FromOtherEnd);

    private static bool IsDoubtful(BasisCounts setting)
    {
        if (setting.Counts.Origin is not { } origin || origin.BitOrder == setting.Counts.Style.Order)
            return false;
        var axes = setting.Basis.ToUpperInvariant().Where(letter => !KeyStyle.IsSeparator(letter)).ToArray();
        return !axes.SequenceEqual(Enumerable.Reverse(axes));
    }

    private static Warning FromOtherEnd(BasisCounts setting)
    {
        var takenEnd = Json.Name(setting.Counts.Style.Order);
        var inputEnd = Json.Name(setting.Counts.Origin!.BitOrder);
        return WarningCode.AmbiguousBasis.Saying(
            $"Bases such as {Require.Quote(setting.Basis)} were read with bit 0 at the {takenEnd}, but the counts have "
                + $"it at the {inputEnd}. If the bases do too, this state is wrong: set bitOrder to {inputEnd}. "
                + "If not, set that and reverse each basis to confirm it."
        );
    }
}
