using SpamPipeline.Core.Formats.Results;

namespace SpamPipeline.Service.Analyses;

/// <summary>One qubit's readout signals, each an [I, Q] pair.</summary>
/// <param name="Prepared0">Shots after asking for 0.</param>
/// <param name="Prepared1">Shots after asking for 1.</param>
/// <param name="Points">The experiment's shots, in the same order for every qubit.</param>
internal sealed record IqPoints(
    double[][] Prepared0,
    double[][] Prepared1,
    [property: Most(Limits.ListedShots)] double[][] Points
);

internal sealed record DiscriminateRequest(IReadOnlyList<IqPoints> Bits);

/// <summary>A bit's combined errors under its discriminator, on points that it was not trained on.</summary>
internal sealed record DiscriminatorErrors(Estimate Spam0, Estimate Spam1);

internal sealed record DiscriminateResult(Counts Counts, IReadOnlyList<DiscriminatorErrors> Bits);

/// <summary>
/// Turns I/Q points into counts with boosted trees, which also place the clouds of leaked or decayed shots (Aasen et
/// al., App. D).
/// </summary>
internal static class IqDiscriminator
{
    private const int LeastPrepared = 100;
    private const int MostBits = 256;

    /// <summary>Keeps the sums and ratios of points finite.</summary>
    private const double LargestSignal = 1e100;

    public static DiscriminateResult Run(DiscriminateRequest request)
    {
        Require.NoNulls(request.Bits, "bits");
        Require.That(
            request.Bits.Count is >= 1 and <= MostBits,
            $"bits must have 1 to {MostBits} entries, the first for bit 0."
        );
        var shots = request.Bits[0].Points.Length;
        foreach (var (index, bit) in request.Bits.Index())
            Check(bit, index, shots);

        var readsOne = new List<bool[]>();
        var errors = new List<DiscriminatorErrors>();
        foreach (var bit in request.Bits)
        {
            Cancellation.Check();
            var classifier = new IqClassifier(bit.Prepared0, bit.Prepared1);
            readsOne.Add(classifier.Read(bit.Points));
            errors.Add(classifier.HeldOutErrors());
        }

        var table = ShotTable.FromBits(readsOne.Count, shots, (shot, bit) => readsOne[bit][shot] ? 1 : 0);
        return new DiscriminateResult(new Counts(ShotTable.Count([table])), errors);
    }

    private static void Check(IqPoints bit, int index, int shots)
    {
        Require.That(
            Math.Min(bit.Prepared0.Length, bit.Prepared1.Length) >= LeastPrepared,
            $"Bit {index} needs at least {LeastPrepared} points in each of prepared0 and prepared1."
        );
        Require.That(
            bit.Points.Length == shots && shots > 0,
            $"Bit {index} has {bit.Points.Length} points; every bit needs one for each shot."
        );
        var allPoints = bit.Prepared0.Concat(bit.Prepared1).Concat(bit.Points);
        Require.That(allPoints.All(IsIqPair), $"Bit {index} has a point that is not [I, Q].");
    }

    private static bool IsIqPair(double[] point) =>
        point is [var i, var q] && Math.Abs(i) + Math.Abs(q) < LargestSignal;
}
