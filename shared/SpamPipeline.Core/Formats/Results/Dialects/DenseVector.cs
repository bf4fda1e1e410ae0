using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A count or probability for every outcome, in the order of their values.</summary>
internal sealed class DenseVector() : Dialect("vector", "a list with a count for every outcome")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        NumberList.Of(value, document.Width)?.IsDense(document.Format) == true;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement value, ResultDocument document)
    {
        var list = NumberList.Of(value, document.Width)!;
        var format = document.Format;
        var keys = new KeyedCounts(list.Width, format with { Radix = Radix.Binary });
        foreach (var (outcome, entry) in value.EnumerateArray().Index())
        {
            var key = Convert.ToString(outcome, toBase: 2);
            var count = CountsObject.Count(entry, key);
            if (count > 0)
                keys.Add(key, count);
        }

        var counts = keys.ToCounts().FromProbabilities(format).ReadFrom(new CountsOrigin(Name, keys.Order));
        var doubts = string.Join(' ', Doubts(list, counts, format));
        return doubts.Length == 0 ? counts : counts.Warned(InputWarnings.Ambiguous(doubts));
    }

    private static IEnumerable<string> Doubts(NumberList list, Counts counts, CountsFormat format)
    {
        if (format.Shots is null && list.AreOutcomes)
        {
            yield return $"The list was read as a count for each of {list.Length} outcomes. "
                + $"Set shots to {counts.Shots} to confirm it. "
                + "If each number is one shot, set radix to decimal and give bitOrder.";
        }

        if (format.BitOrder is null && counts.Width > 1)
        {
            yield return "Bit 0 was taken as the lowest bit of a position in the list, as in Qiskit. "
                + "Set bitOrder to right to confirm it, or to left for Cirq's, Braket's and PennyLane's order.";
        }
    }
}
