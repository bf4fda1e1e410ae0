using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>The warnings about how a table or a print was read.</summary>
internal static class Doubts
{
    /// <summary>One warning that names the columns, or none if there are none.</summary>
    public static Warning[] UnusedColumns(IReadOnlyList<string> names) =>
        names.Count == 0
            ? []
            :
            [
                InputWarnings.Unused(
                    $"These columns were not used: {Require.List(names.Select(Require.Quote))}. "
                        + "If one tells circuits apart, name it circuit."
                ),
            ];
}
