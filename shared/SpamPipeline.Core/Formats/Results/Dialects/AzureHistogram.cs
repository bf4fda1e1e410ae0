using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// Azure Quantum's outcomes, such as [1, 0] or ([1, 0], [0]). They are what the program returned, in the order that it
/// chose, so the caller's bit order wins.
/// </summary>
internal static class AzureHistogram
{
    public static Counts Read(
        IEnumerable<(string Outcome, JsonElement Count)> entries,
        string dialect,
        ResultDocument document
    )
    {
        var keys = new KeyedCounts(document.Width, document.Format with { Radix = null });
        foreach (var (outcome, count) in entries)
            keys.Add(AsTuple(outcome), CountsObject.Count(count, outcome));
        return keys.ToCounts()
            .ReadFrom(new CountsOrigin(dialect, keys.Order))
            .WithAssumedOrder(
                document.Format,
                "The first result of each outcome was taken as bit 0, as in Q#. "
                    + "Set bitOrder to left to confirm it, or to right if the job was submitted from Qiskit."
            );
    }

    private static string AsTuple(string outcome)
    {
        var results = outcome.Split(['[', ']', '(', ')', ',', ' '], StringSplitOptions.RemoveEmptyEntries);
        Require.That(
            results.All(result => result is "0" or "1"),
            $"The outcome {Require.Quote(outcome)} is not made of results, each 0 or 1. "
                + $"The program must return its measurements."
        );
        return $"({string.Concat(results)})";
    }
}
