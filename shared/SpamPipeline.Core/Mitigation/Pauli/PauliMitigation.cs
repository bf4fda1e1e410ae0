using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>The pauli method: removes SPAM and the average gate noise of a given depth together.</summary>
internal sealed class PauliMitigation(Mitigator mitigator, int depth, PauliSpam spam)
{
    /// <summary>A flip this likely leaves only 5% of a qubit's contrast.</summary>
    private const double HopelessFlip = 0.475;

    public MitigationResult Mitigate(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        Require.That(
            qubits.Distinct().Count() == qubits.Count,
            "The pauli method cannot take a qubit that is measured twice."
        );
        var keepsCorrelations = qubits.Count <= Distribution.FullWidth || spam == PauliSpam.Input;
        if (!keepsCorrelations)
            return WarnedOfCorrelations(MitigateIndependently(counts, qubits, options));

        var noise = Noise(qubits);

        // This finds the warnings. Its numbers are replaced by those of the joint model.
        var independent = MitigateIndependently(counts, qubits, options);
        var distribution = options.Distribution
            ? Distribution.Keyed(noise.Invert(PauliExpectation.Frequencies(counts)), counts, observed: null)
            : DistributionEstimate.None;
        return independent with
        {
            Probabilities = distribution.Probabilities,
            QuasiProbabilities = distribution.Quasi,
            Expectations =
            [
                .. options.Observables.Select(observable => PauliExpectation.Of(observable, counts, noise)),
            ],
            Marginals = [.. options.Marginals.Select(bits => MarginalOn(bits, counts, qubits))],
        };
    }

    public DepthNoise Noise(IReadOnlyList<int> qubits)
    {
        PauliFit.CheckDepth(depth);
        foreach (var qubit in qubits)
            mitigator.Usable(qubit);
        return new DepthNoise(mitigator.Calibration, qubits, depth, spam);
    }

    private static MitigationResult WarnedOfCorrelations(MitigationResult result)
    {
        var warning = new Warning(
            "correlationsIgnored",
            $"Beyond {Distribution.FullWidth} bits, the pauli method takes the qubits' errors to be independent."
        );
        return result with { Warnings = [.. result.Warnings, warning] };
    }

    /// <summary>Each qubit alone is a symmetric flip, which the ordinary engine inverts at any width.</summary>
    private MitigationResult MitigateIndependently(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        var flips = mitigator.Calibration with
        {
            Qubits = [.. qubits.Select(AsSymmetricFlip)],
            Couplers = null,
            Detectors = null,
            Pauli = null,
        };
        var combined = options with { Method = MitigationMethod.Combined, Depth = null, Spam = null };
        var result = new Mitigator(flips).Mitigate(counts, qubits, combined);
        return result with { Method = MitigationMethod.Pauli };
    }

    private Marginal MarginalOn(IReadOnlyList<int> bits, Counts counts, IReadOnlyList<int> qubits)
    {
        var marginal = counts.Marginal(bits);
        var noise = Noise([.. bits.Select(bit => qubits[bit])]);
        return Marginals.Of(bits, qubits, marginal.Style, observable =>
            PauliExpectation.Of(observable, marginal, noise)
        );
    }

    private QubitCalibration AsSymmetricFlip(int qubit)
    {
        mitigator.Usable(qubit);
        var noise = new DepthNoise(mitigator.Calibration, [qubit], depth, PauliSpam.Averaged);
        var flip = noise.Predict(input: 0)[1];
        Require.That(flip < HopelessFlip, $"At depth {depth} too little of qubit {qubit}'s signal is left to recover.");

        // Undoing a flip of probability p scales Z by 1/(1 − 2p), from which p is read back.
        double[] valuesOfZ = [1, -1];
        var variance = noise.Variance(valuesOfZ, scaledZ => (1 - 1 / scaledZ[0]) / 2);
        var estimate = new Estimate(flip, noise.HasErrors ? Math.Sqrt(variance) : null);
        return new QubitCalibration
        {
            Qubit = qubit,
            MeasuredAt = noise.MeasuredAt,
            Spam0 = estimate,
            Spam1 = estimate,
            Covariance =
            [
                [variance, variance, 0],
                [variance, variance, 0],
                [0, 0, 0],
            ],
        };
    }
}
