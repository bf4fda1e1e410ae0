using System.Numerics;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core;

/// <summary>How often each outcome of one circuit was seen. Immutable, and never empty.</summary>
[JsonConverter(typeof(CountsConverter))]
public sealed class Counts
{
    internal const string ShotsNeeded =
        "The counts hold probabilities; give shots as well, since error bars depend on it.";

    /// <summary>Probabilities that were rounded for printing miss a sum of 1 by up to this.</summary>
    private const double ProbabilitySumTolerance = 5e-3;

    /// <summary>Probabilities multiplied by the shots miss whole numbers by rounding.</summary>
    private const double WholeNumberTolerance = 1e-6;

    /// <summary>
    /// Takes counts, or probabilities when <paramref name="shots"/> says how many shots they came from.
    /// </summary>
    internal Counts(Outcomes outcomes, KeyStyle? style = null, long? shots = null)
    {
        var total = outcomes.Weights.Sum();
        Require.That(total > 0, "The counts are empty; give at least one outcome with a count above zero.");
        Require.That(shots is null or > 0, $"shots is {shots}; it must be at least 1.");
        Require.That(
            total <= Limits.Shots && shots is null or <= Limits.Shots,
            $"The counts have more than {Limits.Shots:N0} shots, the limit."
        );
        var whole = outcomes.Weights.All(double.IsInteger);
        var sumsToOne = Math.Abs(total - 1) < ProbabilitySumTolerance;
        var couldBeOneShot = whole && shots is null;
        if (sumsToOne && !couldBeOneShot)
        {
            Require.That(shots is not null, ShotsNeeded);
            var scale = shots.Value / total;
            outcomes = outcomes with { Weights = Array.ConvertAll(outcomes.Weights, weight => weight * scale) };
        }
        else
        {
            Require.That(
                whole || outcomes.Weights.All(IsNearlyWhole),
                $"The counts are neither whole numbers nor probabilities: they sum to {total:G6}. Give the raw counts."
            );
            Require.That(
                shots is null || Math.Round(total) == shots,
                $"shots is {shots}, but the counts sum to {total}. Correct it or leave it out."
            );
        }

        Outcomes = outcomes.WithoutZeros();
        Style = style ?? KeyStyle.Qiskit;
        Shots = shots ?? (long)Math.Round(total);
    }

    private Counts(Counts original, Outcomes outcomes, KeyStyle style)
    {
        Outcomes = outcomes;
        Style = style;
        Origin = original.Origin;
        Shots = original.Shots;
        Twirls = original.Twirls;
    }

    /// <summary>The number of classical bits in an outcome.</summary>
    public int Width => Outcomes.Width;

    /// <summary>The number of shots.</summary>
    public long Shots { get; }

    internal Outcomes Outcomes { get; }

    internal KeyStyle Style { get; }

    /// <summary>How they were read; null for counts that came from no file or request.</summary>
    internal CountsOrigin? Origin { get; private init; }

    /// <summary>Null unless the measurements were twirled. The outcomes have their flips undone.</summary>
    internal Twirls? Twirls { get; private init; }

    /// <summary>Makes counts from keys of 0 and 1, with optional spaces between registers.</summary>
    /// <typeparam name="T">Any number type.</typeparam>
    /// <param name="counts">Counts, or probabilities if <paramref name="shots"/> is given.</param>
    /// <param name="bitOrder">Which end of a key holds bit 0.</param>
    /// <param name="shots">Needed for probabilities; checked against the sum otherwise.</param>
    /// <exception cref="InvalidInputException">
    /// The counts are empty or negative, or their keys differ in width.
    /// </exception>
    public static Counts From<T>(
        IEnumerable<KeyValuePair<string, T>> counts,
        BitOrder bitOrder = BitOrder.Right,
        long? shots = null
    )
        where T : INumber<T>
    {
        var keys = new KeyedCounts(width: null, new CountsFormat { BitOrder = bitOrder, Shots = shots });
        foreach (var (key, count) in counts)
            keys.Add(key, double.CreateChecked(count));
        return keys.ToCounts();
    }

    /// <summary>Undoes the flips of twirled readout, and pools the shots. Mitigation still sees each mask.</summary>
    /// <param name="twirls">Each mask, written as the keys are, with its counts as they were read.</param>
    /// <exception cref="InvalidInputException">There are none, or the widths disagree.</exception>
    public static Counts FromTwirls(IEnumerable<(string Mask, Counts Counts)> twirls)
    {
        var asRead = twirls.ToList();
        var undone = asRead.ConvertAll(twirl => Twirl.Undoing(twirl.Mask, twirl.Counts));
        return Twirls.Pool(undone, asRead.FirstOrDefault().Counts?.Style ?? KeyStyle.Qiskit);
    }

    /// <summary>The counts by key, sorted, with keys written as they were given.</summary>
    public IReadOnlyDictionary<string, double> ToDictionary() => ToDictionary(Style);

    /// <summary>The counts of the given bits alone, in that order.</summary>
    internal Counts Marginal(IReadOnlyList<int> bits) =>
        new(this, Outcomes.Select(bits), Style with { Template = null }) { Twirls = Twirls?.Select(bits) };

    internal Counts With(Twirls? twirls) => new(this, Outcomes, Style) { Twirls = twirls };

    internal Counts Written(KeyStyle style) => new(this, Outcomes, style);

    internal Counts ReadFrom(CountsOrigin origin) => new(this, Outcomes, Style) { Origin = origin };

    internal void CheckWidth(int qubits)
    {
        if (Width == qubits)
            return;
        var hint = Width < qubits ? "; if the keys are numbers or lost their leading zeros, set radix" : "";
        throw new InvalidInputException(
            $"The keys have {Width} bits, but {qubits} qubits are listed. There must be one qubit for each bit{hint}.",
            new WidthMismatchException(this)
        );
    }

    internal SortedDictionary<string, double> ToDictionary(KeyStyle style)
    {
        var result = new SortedDictionary<string, double>(StringComparer.Ordinal);
        for (var i = 0; i < Outcomes.Count; i++)
            result[style.Write(Outcomes[i], Width)] = Outcomes.Weights[i];
        return result;
    }

    private static bool IsNearlyWhole(double weight) => Math.Abs(weight - Math.Round(weight)) < WholeNumberTolerance;
}
