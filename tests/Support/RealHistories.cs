using System.Globalization;

namespace SpamPipeline.Testing;

/// <summary>Each distinct snapshot of the readout errors of ibm_brisbane or ibmq_montreal, by qubit.</summary>
internal static class RealHistories
{
    public static (double Error0, double Error1)[][] Of(string device) =>
        [.. (device == "montreal" ? Montreal() : Brisbane()).DistinctBy(readings => string.Join(' ', readings))];

    /// <summary>Its history has only the mean of each qubit's two errors.</summary>
    private static IEnumerable<(double, double)[]> Montreal()
    {
        var errors = Needs.Json("drift/ibmq_montreal_params.json")["ibmq_montreal"]!["readout_err"]!;
        (double, double) Of(int qubit, int time) =>
            ((double)errors[$"{qubit}"]![time]!, (double)errors[$"{qubit}"]![time]!);
        return Enumerable
            .Range(0, 120)
            .Select(time => Enumerable.Range(0, 27).Select(qubit => Of(qubit, time)).ToArray());
    }

    private static IEnumerable<(double, double)[]> Brisbane() =>
        File.ReadLines(Needs.Data("drift/ibm_brisbane.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .GroupBy(cells => cells[0])
            .Select(snapshot =>
                snapshot
                    .Select(cells =>
                        (
                            double.Parse(cells[4], CultureInfo.InvariantCulture),
                            double.Parse(cells[3], CultureInfo.InvariantCulture)
                        )
                    )
                    .ToArray()
            );
}
