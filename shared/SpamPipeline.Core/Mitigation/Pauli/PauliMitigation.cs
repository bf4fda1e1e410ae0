using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>The pauli method: removes SPAM and the average gate noise of a given depth together.</summary>
internal sealed class PauliMitigation(KnownErrors known, int depth, PauliSpam spam)
{
    public MitigationResult Mitigate(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        Require.That(
            qubits.Distinct().Count() == qubits.Count,
            "The pauli method cannot take a qubit that is measured twice."
        );
        var keepsCorrelations = qubits.Count <= Distribution.FullWidth || spam == PauliSpam.Input;
        return keepsCorrelations ? Jointly(counts, qubits, options) : Independently(counts, qubits, options);
    }

    private MitigationResult Jointly(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        var noise = Noise(qubits);
        var inverse = new PauliInverse(counts, noise);
        foreach (var bits in options.Marginals)
            Marginals.CheckBits(bits, qubits.Count);
        var marginalNoises = options.Marginals.Select(bits => Noise([.. bits.Select(bit => qubits[bit])])).ToList();
        var distribution = options.Distribution
            ? inverse
                .ToDistribution()
                .InPlaceOf(options.Estimator, "The mixture cannot remove the pauli method's gate noise.")
            : DistributionEstimate.None;
        var result = new MitigationResult
        {
            Calibration = known.Reference,
            Method = MitigationMethod.Pauli,
            Shots = counts.Shots,
            Probabilities = distribution.Probabilities,
            QuasiProbabilities = distribution.Quasi,
            Distribution = distribution,
            Expectations = [.. options.Observables.Select(inverse.Expect)],
            Marginals = [.. options.Marginals.Zip(marginalNoises, MarginalOn)],
        };
        var range = new PhysicalRange(options.Observables, result);
        range.AddOutcomes(distribution, inverse.Expect);
        return result with
        {
            Warnings =
            [
                .. PauliWarnings.For([noise, .. marginalNoises], options.AsksForErrorBars, options.CountsTime),
                .. ResultWarnings.For(counts, options, result),
                .. range.Warnings(),
            ],
        };

        Marginal MarginalOn(IReadOnlyList<int> bits, DepthNoise ofBits)
        {
            var marginal = counts.Marginal(bits);
            return Marginals.Of(bits, qubits, marginal.Style, new PauliInverse(marginal, ofBits).Expect);
        }
    }

    /// <summary>Each qubit alone is a pair of flip rates, which the ordinary engine inverts at any width.</summary>
    private MitigationResult Independently(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        var noises = qubits.Select(qubit => Noise([qubit])).ToList();
        var flips = new Mitigator(new Calibration { Qubits = [.. qubits.Zip(noises, AsFlips)] });
        var correction = new Correction(flips.Known, qubits, MitigationMethod.Combined, []);
        var result = flips.Apply(correction, [counts], options);
        var correlationsIgnored = WarningCode.CorrelationsIgnored.Saying(
            $"Beyond {Distribution.FullWidth} bits, the pauli method takes the qubits' errors to be independent."
        );
        return result with
        {
            Calibration = known.Reference,
            Method = MitigationMethod.Pauli,
            Warnings =
            [
                .. PauliWarnings.For(noises, options.AsksForErrorBars, options.CountsTime),
                .. result.Warnings,
                correlationsIgnored,
            ],
        };
    }

    private DepthNoise Noise(IReadOnlyList<int> qubits) => new(known, qubits, depth, spam);

    private static QubitCalibration AsFlips(int qubit, DepthNoise noise)
    {
        noise.CheckRecoverable();
        double[] shifts0 = [.. noise.Shifts([1, 0]).Select(read => read[1])];
        double[] shifts1 = [.. noise.Shifts([0, 1]).Select(read => read[0])];
        var variance0 = shifts0.Sum(shift => shift * shift);
        var variance1 = shifts1.Sum(shift => shift * shift);
        var covariance = shifts0.Zip(shifts1, (first, second) => first * second).Sum();
        return new QubitCalibration
        {
            Qubit = qubit,
            Spam0 = new Estimate(noise.Predict(input: 0)[1], Math.Sqrt(variance0)),
            Spam1 = new Estimate(noise.Predict(input: 1)[0], Math.Sqrt(variance1)),
            Covariance =
            [
                [variance0, covariance, 0],
                [covariance, variance1, 0],
                [0, 0, 0],
            ],
        };
    }
}
