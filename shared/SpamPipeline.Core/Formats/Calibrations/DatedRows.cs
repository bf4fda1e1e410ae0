using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Sorts a table's rows into calibrations.</summary>
internal static class DatedRows
{
    private const int MostCalibrations = 1000;

    /// <summary>
    /// One calibration if each qubit appears once, whatever its time. Otherwise one for each time, from the oldest.
    /// </summary>
    public static List<Calibration> ToCalibrations(List<QubitCalibration> rows)
    {
        var repeated = rows.GroupBy(row => row.Qubit).FirstOrDefault(qubit => qubit.Count() > 1);
        if (repeated is null)
            return [Together(rows)];
        Require.That(
            rows.TrueForAll(row => row.MeasuredAt is not null),
            $"Qubit {repeated.Key} appears twice in the calibration. Keep one row, or give every row its time in a "
                + $"column measuredAt, written year first."
        );
        var byTime = rows.GroupBy(row => row.MeasuredAt!.Value).OrderBy(group => group.Key).ToList();
        Require.That(
            byTime.Count <= MostCalibrations,
            $"The table has {byTime.Count:N0} different times; the limit is {MostCalibrations:N0}. Split it."
        );
        return byTime.ConvertAll(group => Together(WithoutCopies(group)));
    }

    private static Calibration Together(List<QubitCalibration> rows) =>
        new() { Qubits = rows, MeasuredAt = rows.Max(row => row.MeasuredAt) };

    /// <summary>Exports that were joined repeat the row of a qubit that was carried forward.</summary>
    private static List<QubitCalibration> WithoutCopies(IGrouping<DateTimeOffset, QubitCalibration> rows)
    {
        var distinct = rows.DistinctBy(row => row with { Covariance = null }).ToList();
        var repeated = distinct.GroupBy(row => row.Qubit).FirstOrDefault(qubit => qubit.Count() > 1);
        Require.That(
            repeated is null,
            $"Qubit {repeated!.Key} appears twice at {UtcTimeConverter.Format(rows.Key)}; keep one row."
        );
        return distinct;
    }
}
