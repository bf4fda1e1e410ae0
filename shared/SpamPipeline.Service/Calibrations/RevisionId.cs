using System.Globalization;
using System.Text.RegularExpressions;

namespace SpamPipeline.Service.Calibrations;

/// <summary>
/// Names what was known at an entry as of a later version of the history, which fixes its numbers for good.
/// </summary>
internal sealed partial record RevisionId(string EntryId, long Version)
{
    /// <returns>Null for any other id.</returns>
    public static RevisionId? Parse(string id) =>
        Shape().Match(id) is { Success: true } match
            ? new RevisionId(match.Groups[1].Value, long.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture))
            : null;

    public override string ToString() => $"{EntryId}-{CalibrationShelf.NameOf(Version)}";

    [GeneratedRegex("^(.+)-v([1-9][0-9]{0,17})$")]
    private static partial Regex Shape();
}
