using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Cli.Views;

/// <summary>What a sweep measured, in a few rows. Values that were carried forward are left out.</summary>
internal static class FindingsView
{
    private const int MostRows = 10;

    public static void Print(Terminal terminal, Calibration calibration)
    {
        var measured = calibration.Qubits.Where(qubit => qubit.MeasuredAt == calibration.MeasuredAt).ToList();
        var isShort = measured.Count <= MostRows;
        var shown = isShort ? measured : measured.OrderByDescending(Badness).Take(MostRows);
        if (!isShort)
            terminal.Line($"{Overview(measured)} The {MostRows} worst:");
        terminal.Table(["qubit", "spam0", "spam1", "preparation", "95% interval", "status"], shown, Row);
        foreach (
            var search in (calibration.ClusterSearches ?? []).Where(each => each.MeasuredAt == calibration.MeasuredAt)
        )
        {
            terminal.Line(Found(search, calibration));
        }

        terminal.Line("'spam calibration show' has the rest.");
    }

    private static string Found(ClusterSearch search, Calibration calibration)
    {
        var found = (calibration.Clusters ?? []).Count(cluster => cluster.Qubits.All(search.Qubits.Contains));
        var reach = search.Detectable is { } least ? $"; a change of {least:F3} in an error would show" : "";
        return $"Clusters among the {search.Qubits.Count} qubits searched at {Cells.Time(search.MeasuredAt)}: "
            + $"{found}{reach}";
    }

    /// <summary>A dead qubit ranks below any that lives.</summary>
    private static double Badness(QubitCalibration qubit) =>
        qubit.Status == QubitStatus.Dead ? double.MaxValue : 1 - qubit.Spam.Contrast;

    private static string Overview(List<QubitCalibration> qubits)
    {
        var living = qubits.FindAll(qubit => qubit.Status != QubitStatus.Dead);
        var counted = $"{qubits.Count} qubits, {qubits.Count - living.Count} of them dead.";
        if (living.Count == 0)
            return counted;
        double Median(Func<QubitCalibration, double> error) => living.Select(error).Order().ElementAt(living.Count / 2);
        return $"{counted} Median spam0 {Median(qubit => qubit.Spam.Error0):F4}, "
            + $"spam1 {Median(qubit => qubit.Spam.Error1):F4}.";
    }

    private static string[] Row(QubitCalibration qubit)
    {
        var isCarried = qubit.Preparation?.MeasuredAt is not null;
        var preparation = isCarried || qubit.PreparationReported is true ? null : qubit.Preparation;
        return
        [
            $"{qubit.Qubit}",
            Cells.Estimate(qubit.Spam0),
            Cells.Estimate(qubit.Spam1),
            Cells.Estimate(preparation),
            Cells.Interval(preparation?.Lower, preparation?.Upper),
            Json.Name(qubit.Status),
        ];
    }
}
