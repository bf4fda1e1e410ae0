using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>The pauli method: removes SPAM and the average gate noise of a given depth together.</summary>
internal sealed class PauliMitigation(Mitigator mitigator, int depth, PauliSpam spam)
{
    public MitigationResult Mitigate(Counts counts, IReadOnlyList<int> qubits, MitigationOptions options)
    {
        Require.That(
            qubits.Distinct().Count() == qubits.Count,
            "The pauli method cannot take a qubit that is measured twice."
        );
        var narrow = qubits.Count <= Distribution.FullWidth || spam == PauliSpam.Input;
        var noise = narrow ? Noise(qubits) : null;

        // Each qubit alone is a symmetric flip, which the ordinary engine inverts at any width. That also finds the warnings.
        var alone = new Mitigator(
            mitigator.Calibration with
            {
                Qubits = [.. qubits.Select(Alone)],
                Couplers = null,
                Detectors = null,
                Pauli = null,
            }
        );
        var result = alone.Mitigate(
            counts,
            qubits,
            options with
            {
                Method = MitigationMethod.Combined,
                Depth = null,
                Spam = null,
            }
        ) with
        {
            Method = MitigationMethod.Pauli,
        };
        if (noise is null)
        {
            return result with
            {
                Warnings =
                [
                    .. result.Warnings,
                    new(
                        "correlationsIgnored",
                        $"Beyond {Distribution.FullWidth} bits, the pauli method takes the qubits' errors to be independent."
                    ),
                ],
            };
        }

        var (probabilities, quasi) = options.Distribution
            ? Distribution.Keyed(noise.Invert(Frequencies(counts)), counts, observed: null)
            : ([], []);
        return result with
        {
            Probabilities = probabilities,
            QuasiProbabilities = quasi,
            Expectations = [.. options.Observables.Select(observable => Expect(observable, counts, noise))],
            Marginals =
            [
                .. options.Marginals.Select(bits =>
                {
                    var (marginal, own) = (counts.Marginal(bits), Noise([.. bits.Select(bit => qubits[bit])]));
                    return Marginals.Of(bits, qubits, marginal.Style, observable => Expect(observable, marginal, own));
                }),
            ],
        };
    }

    public DepthNoise Noise(IReadOnlyList<int> qubits)
    {
        PauliFit.CheckDepth(depth);
        foreach (var qubit in qubits)
            mitigator.Usable(qubit);
        return new DepthNoise(mitigator.Calibration, qubits, depth, spam);
    }

    private static double[] Frequencies(Counts counts) =>
        Array.ConvertAll(counts.Outcomes.ToDense(), count => count / counts.Shots);

    private static double Dot(double[] first, double[] second) =>
        System.Numerics.Tensors.TensorPrimitives.Dot<double>(first, second);

    private static Expectation Expect(Observable observable, Counts counts, DepthNoise noise)
    {
        var frequencies = Frequencies(counts);
        var values = new double[frequencies.Length];
        foreach (var (letters, weight) in observable.Terms)
        {
            int Mask(char letter) =>
                letters
                    .Select((each, digit) => each == letter ? 1 << counts.Style.BitAt(digit, counts.Width) : 0)
                    .Sum();
            var (z, zeros, ones) = (Mask('Z'), Mask('0'), Mask('1'));
            for (var outcome = 0; outcome < values.Length; outcome++)
            {
                values[outcome] +=
                    (outcome & (zeros | ones)) != ones ? 0
                    : int.PopCount(outcome & z) % 2 == 0 ? weight
                    : -weight;
            }
        }

        var perShot = noise.Invert(values, transposed: true);
        var value = Dot(perShot, frequencies);
        var squares = counts.Shots * Dot([.. perShot.Select(each => (each - value) * (each - value))], frequencies);
        var calibration = noise.Variance(values, inverted => Dot(inverted, frequencies));
        return Expectations.WithErrors(
            observable,
            value,
            Expectations.ShotVariance(squares, observable, counts),
            calibration
        );
    }

    private QubitCalibration Alone(int qubit)
    {
        mitigator.Usable(qubit);
        var noise = new DepthNoise(mitigator.Calibration, [qubit], depth, PauliSpam.Averaged);
        var flip = noise.Predict(0)[1];
        Require.That(flip < 0.475, $"At depth {depth} too little of qubit {qubit}'s signal is left to recover.");
        var variance = noise.Variance([1, -1], inverted => (1 - 1 / inverted[0]) / 2);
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
