using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>The detector of some of a request's bits.</summary>
/// <param name="Bits">The classical bits, in the order of the detector's own qubits.</param>
/// <param name="Elements">For each outcome, its element's coefficient of each Pauli.</param>
/// <param name="Errors">Independent changes of those coefficients, each of one standard error.</param>
/// <param name="Source">Where it came from.</param>
/// <param name="MeasuredAt">When it was measured.</param>
internal sealed record DetectorBlock(
    int[] Bits,
    double[][] Elements,
    IReadOnlyList<double[][]> Errors,
    DetectorSource Source,
    DateTimeOffset? MeasuredAt
)
{
    // For the bases X, Y and Z: what the rotation of CircuitBuilder.ToZ makes of I, X, Y and Z at the detector, and with which sign.
    private static readonly int[][] Images =
    [
        [0, 2, 3, 1],
        [0, 1, 3, 2],
        [0, 1, 2, 3],
    ];
    private static readonly int[][] Signs =
    [
        [1, -1, -1, 1],
        [1, 1, -1, 1],
        [1, 1, 1, 1],
    ];

    /// <summary>The best detectors that a calibration has for these qubits, or those of one source.</summary>
    public static List<DetectorBlock> For(
        Calibration calibration,
        IReadOnlyList<QubitCalibration> qubits,
        DetectorSource? source
    )
    {
        var (blocks, numbers) = (new List<DetectorBlock>(), qubits.Select(qubit => qubit.Qubit).ToList());
        bool Free(int bit) => bit >= 0 && blocks.All(block => !block.Bits.Contains(bit));
        foreach (
            var group in (source is null or DetectorSource.Povm ? calibration.Detectors ?? [] : []).OrderByDescending(
                group => (group.MeasuredAt, group.Qubits.Count)
            )
        )
        {
            if (group.Qubits.Select(qubit => numbers.IndexOf(qubit)).ToArray() is var bits && bits.All(Free))
                blocks.Add(Of(bits, group));
        }

        foreach (var (bit, qubit) in qubits.Index().Where(entry => Free(entry.Index)))
        {
            blocks.Add(
                Of(
                    bit,
                    qubit,
                    source
                        ?? (
                            qubit.Detector is not null ? DetectorSource.Povm
                            : qubit.Preparation is not null ? DetectorSource.Readout
                            : DetectorSource.Combined
                        )
                )
            );
        }

        return blocks;
    }

    /// <summary>The linear map from a state's Pauli coordinates to the probability of each basis and outcome. The row is basis · 2ᵏ + outcome.</summary>
    public static Matrix<double> Effects(double[][] elements)
    {
        var size = int.Log2(elements.Length);
        var effects = Matrix<double>.Build.Dense((int)Math.Pow(6, size), elements[0].Length);
        for (var row = 0; row < effects.RowCount; row++)
        {
            for (var pauli = 0; pauli < effects.ColumnCount; pauli++)
            {
                var (image, sign) = (0, 1);
                for (int qubit = 0, bases = row >> size; qubit < size; qubit++, bases /= 3)
                {
                    (image, sign) = (
                        image | Images[bases % 3][pauli >> 2 * qubit & 3] << 2 * qubit,
                        sign * Signs[bases % 3][pauli >> 2 * qubit & 3]
                    );
                }

                effects[row, image] = sign * elements[row % elements.Length][pauli];
            }
        }

        return effects;
    }

    private static DetectorBlock Of(int[] bits, GroupDetector group)
    {
        var elements = group
            .Elements.Select(element =>
                Array.ConvertAll(Hermitian.ToPauli(element.Positive(group.Elements.Count, "An element")), trace =>
                    trace / group.Elements.Count
                )
            )
            .ToArray();
        var errors = Enumerable
            .Range(1, elements.Length - 1)
            .SelectMany(outcome =>
                elements[0].Select((_, pauli) => Change(elements.Length, outcome, pauli, group.StdError))
            );
        return new DetectorBlock(bits, elements, [.. errors], DetectorSource.Povm, group.MeasuredAt);
    }

    private static DetectorBlock Of(int bit, QubitCalibration qubit, DetectorSource source)
    {
        Require.That(
            source != DetectorSource.Povm || qubit.Detector is not null,
            $"Qubit {qubit.Qubit} has no POVM; run a sweep with the detector protocol."
        );
        Require.That(
            source != DetectorSource.Readout || qubit.Preparation is not null,
            $"Qubit {qubit.Qubit} has no readout errors; run a sweep with the separate protocol."
        );
        Estimate[] zero = source switch
        {
            DetectorSource.Povm => [qubit.Detector!.Pi0, qubit.Detector.PiX, qubit.Detector.PiY, qubit.Detector.PiZ],
            DetectorSource.None => [new(0.5), new(0), new(0), new(0.5)],
            _ => Classical(qubit, source == DetectorSource.Readout),
        };
        return new DetectorBlock(
            [bit],
            [
                [.. zero.Select(part => part.Value)],
                [1 - zero[0].Value, .. zero[1..].Select(part => -part.Value)],
            ],
            [.. zero.Select((part, pauli) => Change(2, 1, pauli, part.StdError ?? 0))],
            source,
            source == DetectorSource.None
                ? null
                : (source == DetectorSource.Povm ? qubit.Detector!.MeasuredAt : null) ?? qubit.MeasuredAt
        );
    }

    private static Estimate[] Classical(QubitCalibration qubit, bool withoutPreparation)
    {
        var preparation = withoutPreparation ? qubit.Preparation!.Value : 0;
        var (matrix, slopes) = (
            qubit.Spam.Without(preparation),
            withoutPreparation
                ? qubit.Spam.SlopesWithout(preparation)
                :
                [
                    [1, 0, 0],
                    [0, 1, 0],
                ]
        );
        double Error(int sign) =>
            qubit.StdErrorAlong([.. slopes[0].Zip(slopes[1], (first, second) => (first + sign * second) / 2)]);
        return
        [
            new((1 - matrix.Error0 + matrix.Error1) / 2, Error(-1)),
            new(0),
            new(0),
            new(matrix.Contrast / 2, Error(1)),
        ];
    }

    /// <summary>Moves one coefficient between an outcome and outcome 0, so that the elements still sum to the identity.</summary>
    private static double[][] Change(int outcomes, int outcome, int pauli, double size)
    {
        var change = Enumerable.Range(0, outcomes).Select(_ => new double[outcomes * outcomes]).ToArray();
        (change[0][pauli], change[outcome][pauli]) = (size, -size);
        return change;
    }
}
