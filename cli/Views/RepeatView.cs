using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Cli.Views;

/// <summary>The repeat protocol's results, with one more digit than other errors need.</summary>
internal static class RepeatView
{
    public const string Title = "Repeated reads";

    public static string[] Headings { get; } =
    ["preparation", "95% interval", "leaked", "misread 0", "misread 1", "excitation", "relaxation", "fit"];

    public static string[] Row(RepeatEstimates repeat) =>
        [
            Fine(repeat.Preparation),
            repeat.Preparation is { Lower: { } lower, Upper: { } upper } ? $"{lower:F5}-{upper:F5}" : Cells.Absent,
            repeat.Leaked is { } leaked ? Fine(leaked) : Cells.Absent,
            Cells.Estimate(repeat.Readout0),
            Cells.Estimate(repeat.Readout1),
            Fine(repeat.Excitation),
            Cells.Estimate(repeat.Relaxation),
            repeat.Fits ? "ok" : "poor",
        ];

    private static string Fine(Estimate estimate) => Cells.Rounded(estimate, decimals: 5);
}
