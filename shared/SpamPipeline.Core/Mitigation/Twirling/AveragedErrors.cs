using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Twirling;

/// <summary>
/// A calibration as twirled counts see it. A flip exchanges a qubit's two errors, so each becomes a mixture of both,
/// in the proportion in which the masks flipped it.
/// </summary>
internal sealed class AveragedErrors
{
    private readonly Twirls _twirls;
    private readonly List<int> _qubits;
    private readonly Dictionary<int, double> _flippedShares;

    private AveragedErrors(Twirls twirls, IReadOnlyList<int> qubits)
    {
        _twirls = twirls;
        _qubits = [.. qubits];
        _flippedShares = Enumerable
            .Range(0, qubits.Count)
            .GroupBy(bit => qubits[bit])
            .ToDictionary(bits => bits.Key, bits => bits.Average(twirls.FlippedShare));
    }

    public static KnownErrors Under(Twirls twirls, IReadOnlyList<int> qubits, KnownErrors known)
    {
        var averaged = new AveragedErrors(twirls, qubits);
        return known.Restated(calibration =>
            calibration with
            {
                Qubits = [.. calibration.Qubits.Select(averaged.Of)],
                Clusters = calibration.Clusters?.Select(averaged.Of).ToList(),
            }
        );
    }

    /// <summary>left · matrix · rightᵀ.</summary>
    private static double[][] Transformed(double[][] left, double[][] matrix, double[][] right) =>
        Array.ConvertAll(left, row =>
            Array.ConvertAll(right, column => QubitCalibration.Bilinear(row, matrix, column))
        );

    private static Estimate Shifted(Estimate estimate, double shift) => new(estimate.Value + shift, estimate.StdError);

    /// <summary>Takes a qubit's (spam0, spam1, preparation) to their twirled values.</summary>
    private double[][] Mixing(int qubit)
    {
        var share = _flippedShares.GetValueOrDefault(qubit);
        return
        [
            [1 - share, share, 0],
            [share, 1 - share, 0],
            [0, 0, 1],
        ];
    }

    private QubitCalibration Of(QubitCalibration qubit)
    {
        if (qubit.Status == QubitStatus.Dead)
            return qubit;
        var mixing = Mixing(qubit.Qubit);
        var asymmetry = qubit.Spam.Error1 - qubit.Spam.Error0;
        var shift = _flippedShares.GetValueOrDefault(qubit.Qubit) * asymmetry;
        var covariance = Transformed(mixing, qubit.CovarianceOrDiagonal, mixing);
        AddUnknownShare(covariance, asymmetry);
        return qubit with
        {
            Spam0 = new Estimate(qubit.Spam.Error0 + shift, Math.Sqrt(Math.Max(0, covariance[0][0]))),
            Spam1 = new Estimate(qubit.Spam.Error1 - shift, Math.Sqrt(Math.Max(0, covariance[1][1]))),
            Covariance = covariance,
            AncillaCovariance = qubit is { AncillaCovariance: { } withAncilla, Separate.Ancilla: var ancilla }
                ? Transformed(mixing, withAncilla, Mixing(ancilla))
                : null,

            // The errors' moves since δ_SP was measured bound its range, and must stay as they were.
            SpamWithPreparation = qubit.SpamWithPreparation is { } earlier
                ? new CombinedErrors(Shifted(earlier.Spam0, shift), Shifted(earlier.Spam1, -shift))
                : null,
        };
    }

    /// <summary>
    /// The mean of its matrix under each mask. Its columns then share their shots, and are still taken as independent.
    /// So each entry gets the mean of the variances and not that of the mean, which is never too small.
    /// </summary>
    private ReadoutCluster Of(ReadoutCluster cluster)
    {
        var shares = MaskShares(cluster.Qubits);
        int[] states = [.. Enumerable.Range(0, shares.Length)];
        double[][] Averaged(Func<int, int, double> entry, Func<double, double> finish)
        {
            double Mean(int read, int asked) => states.Sum(mask => shares[mask] * entry(read ^ mask, asked ^ mask));
            return Array.ConvertAll(states, read => Array.ConvertAll(states, asked => finish(Mean(read, asked))));
        }

        return cluster with
        {
            Matrix = Averaged((read, asked) => cluster.Matrix[read][asked], mean => mean),
            StdErrors = cluster.StdErrors is { } errors
                ? Averaged((read, asked) => errors[read][asked] * errors[read][asked], Math.Sqrt)
                : null,
        };
    }

    /// <summary>The share of the shots with each pattern of flips. An unmeasured qubit is never flipped.</summary>
    private double[] MaskShares(IReadOnlyList<int> members)
    {
        int[] bits = [.. members.Select(qubit => _qubits.IndexOf(qubit))];
        int Pattern(Func<int, int, int> flip) =>
            bits.Select((bit, place) => bit < 0 ? 0 : flip(bit, place) << place).Sum();
        var shots = new double[1 << bits.Length];
        foreach (var twirl in _twirls.ByMask)
            shots[Pattern((bit, _) => Bits.Get(twirl.Mask, bit))] += twirl.Shots;
        foreach (var mask in Enumerable.Range(0, _twirls.HasMasks ? 0 : shots.Length))
            shots[Pattern((_, place) => IndexDigits.Bit(mask, place))]++;
        var total = shots.Sum();
        return Array.ConvertAll(shots, each => each / total);
    }

    /// <summary>Random masks flip a bit only about half of the time, which moves its two errors apart.</summary>
    private void AddUnknownShare(double[][] covariance, double asymmetry)
    {
        if (_twirls.Randomizations is not { } masks)
            return;
        var varianceOfShare = 0.25 / masks;
        var variance = asymmetry * asymmetry * varianceOfShare;
        covariance[0][0] += variance;
        covariance[1][1] += variance;
        covariance[0][1] -= variance;
        covariance[1][0] -= variance;
    }
}
