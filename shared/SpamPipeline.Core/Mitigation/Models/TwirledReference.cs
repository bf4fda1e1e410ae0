using System.Runtime.CompilerServices;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;
using static System.FormattableString;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>An empty circuit's twirled counts, and the errors that they show.</summary>
internal sealed class TwirledReference
{
    /// <summary>A parity fewer standard errors above zero cannot be divided by.</summary>
    private const double LeastStdErrors = 3;

    /// <summary>A ratio is skewed if its divisor lies fewer standard errors above zero.</summary>
    private const double SafeStdErrors = 10;

    /// <summary>The fewest standard errors of any parity that was given out, here or by a marginal of this.</summary>
    private readonly StrongBox<double> _weakest;

    private readonly ReadoutMatrix?[] _errors;

    public TwirledReference(Counts counts)
        : this(counts, new StrongBox<double>(double.PositiveInfinity)) { }

    private TwirledReference(Counts counts, StrongBox<double> weakest)
    {
        Counts = counts;
        _weakest = weakest;
        _errors = new ReadoutMatrix?[counts.Width];
    }

    public Counts Counts { get; }

    /// <summary>Null if every parity that was given out is safe to divide by.</summary>
    public Warning? Weakness =>
        _weakest.Value >= SafeStdErrors
            ? null
            : WarningCode.WeakReference.Saying(
                Invariant($"A parity of the reference lies only {_weakest.Value:F1} standard errors above zero, ")
                    + "so what is divided by it is skewed, and its interval is rough. Take more shots of the reference."
            );

    public TwirledReference On(IReadOnlyList<int> bits) => new(Counts.Marginal(bits), _weakest);

    public bool CanDivide(ParityFamily family)
    {
        var weakest = family.Means(Counts).Min();
        return weakest > LeastStdErrors * StdErrorOf(weakest);
    }

    /// <param name="family">The parities that are wanted.</param>
    /// <param name="subject">What needs them, for a refusal.</param>
    public double[] Parities(ParityFamily family, string subject)
    {
        var parities = family.Means(Counts);
        var weakest = parities.Min();
        var stdError = StdErrorOf(weakest);
        Require.That(
            weakest > LeastStdErrors * stdError,
            Invariant($"A parity of the reference that {subject} needs is {weakest:G3} ± {stdError:G2}, ")
                + "too near zero or below it to divide by. Check that the reference is the empty circuit and that its "
                + "masks are right; then take more shots of it, or use fewer bits."
        );
        _weakest.Value = Math.Min(_weakest.Value, weakest / stdError);
        return parities;
    }

    /// <summary>A bit's combined errors. Only known masks tell the two apart; otherwise both are their mean.</summary>
    public ReadoutMatrix ErrorsAt(int bit) => _errors[bit] ??= Measured(bit);

    private static double ShotsWithOne(Outcomes outcomes, int bit)
    {
        var shots = 0.0;
        for (var i = 0; i < outcomes.Count; i++)
            shots += outcomes.Weights[i] * Bits.Get(outcomes[i], bit);
        return shots;
    }

    private double StdErrorOf(double parity) => Math.Sqrt(Math.Max(0, 1 - parity * parity) / Counts.Shots);

    private ReadoutMatrix Measured(int bit)
    {
        var byFlip = Counts.Twirls!.ByMask.ToLookup(twirl => Bits.Get(twirl.Mask, bit));
        double Error(int flip) =>
            byFlip.Count == 2
                ? byFlip[flip].Sum(twirl => ShotsWithOne(twirl.Outcomes, bit)) / byFlip[flip].Sum(twirl => twirl.Shots)
                : ShotsWithOne(Counts.Outcomes, bit) / Counts.Shots;
        return new ReadoutMatrix(Math.Min(1, Error(0)), Math.Min(1, Error(1)));
    }
}
