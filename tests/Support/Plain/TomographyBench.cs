using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Testing;

/// <summary>
/// Tomography by the book, with whole matrices: the source of expected values, and the benchmarks' baseline.
/// </summary>
internal static class TomographyBench
{
    private static readonly Complex I = Complex.ImaginaryOne;
    private static readonly Matrix<Complex> Sx = Square(1 + I, 1 - I, 1 - I, 1 + I) / 2;

    /// <summary>The documented rotations: rz(π/2) then sx for X, and sx for Y.</summary>
    private static readonly Dictionary<char, Matrix<Complex>> Rotations = new()
    {
        ['X'] = Sx * Square(1, 0, 0, I),
        ['Y'] = Sx,
        ['Z'] = Square(1, 0, 0, 1),
    };

    public static Matrix<Complex>[] Povm(double pi0, double piX, double piY, double piZ) =>
        [
            Square(pi0 + piZ, piX - I * piY, piX + I * piY, pi0 - piZ),
            Square(1 - pi0 - piZ, -piX + I * piY, -piX - I * piY, 1 - pi0 + piZ),
        ];

    /// <summary>Independent detectors, the first for bit 0.</summary>
    public static Matrix<Complex>[] Product(IEnumerable<Matrix<Complex>[]> detectors) =>
        detectors.Aggregate((lower, higher) => [.. higher.SelectMany(high => lower.Select(high.KroneckerProduct))]);

    /// <summary>Haar-random for rank 1, and Hilbert–Schmidt-random for full rank.</summary>
    public static Matrix<Complex> RandomState(int qubits, int rank, Random random)
    {
        var root = Matrix<Complex>.Build.Dense(1 << qubits, rank, (_, _) =>
            new Complex(Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1))
        );
        return root * root.ConjugateTranspose() / Math.Pow(root.FrobeniusNorm(), 2);
    }

    public static Matrix<Complex> Rotation(string basis) =>
        basis.Select(axis => Rotations[axis]).Aggregate((higher, lower) => higher.KroneckerProduct(lower));

    public static IEnumerable<string> Bases(int qubits) =>
        qubits == 0 ? [""] : Bases(qubits - 1).SelectMany(rest => "XYZ".Select(axis => axis + rest));

    public static double Trace(Matrix<Complex> a, Matrix<Complex> b) =>
        a.PointwiseMultiply(b.Conjugate()).Enumerate().Sum(entry => entry.Real);

    public static List<BasisCounts> Measure(
        Matrix<Complex> state,
        Matrix<Complex>[] povm,
        long shotsEach,
        Random random
    ) =>
        [
            .. Bases(int.Log2(povm.Length))
                .Select(basis =>
                {
                    var rotated = Rotation(basis) * state * Rotation(basis).ConjugateTranspose();
                    var drawn = Sampling.Multinomial(
                        random,
                        shotsEach,
                        Array.ConvertAll(povm, element => Math.Max(0, Trace(element, rotated)))
                    );
                    return new BasisCounts(
                        basis,
                        Counts.From(
                            drawn.Select(
                                (count, outcome) =>
                                    KeyValuePair.Create(Convert.ToString(outcome, 2).PadLeft(basis.Length, '0'), count)
                            )
                        )
                    );
                }),
        ];

    public static List<(Matrix<Complex> Effect, double Count)> Effects(
        IEnumerable<BasisCounts> settings,
        Matrix<Complex>[] povm
    ) =>
        [
            .. settings.SelectMany(setting =>
                setting
                    .Counts.ToDictionary()
                    .Select(seen =>
                        (
                            Rotation(setting.Basis).ConjugateTranspose()
                                * povm[Convert.ToInt32(seen.Key, 2)]
                                * Rotation(setting.Basis),
                            seen.Value
                        )
                    )
            ),
        ];

    /// <summary>
    /// R = Σ (count / probability) · effect. The log-likelihood is within its largest eigenvalue less the shots of its
    /// maximum.
    /// </summary>
    public static Matrix<Complex> Pull(List<(Matrix<Complex> Effect, double Count)> effects, Matrix<Complex> state) =>
        effects
            .Select(seen => seen.Effect * (seen.Count / Trace(seen.Effect, state)))
            .Aggregate((sum, next) => sum + next);

    public static Matrix<Complex> ToMatrix(ComplexMatrix matrix) =>
        Matrix<Complex>.Build.Dense(matrix.Real.Length, matrix.Real.Length, (row, column) =>
            new Complex(matrix.Real[row][column], matrix.Imag![row][column])
        );

    /// <summary>A calibration whose qubits all have exactly this detector.</summary>
    public static Calibration Calibration(int qubits, double pi0, double piX, double piY, double piZ) =>
        new()
        {
            Qubits =
            [
                .. Enumerable
                    .Range(0, qubits)
                    .Select(qubit => new QubitCalibration
                    {
                        Qubit = qubit,
                        Spam0 = new(1 - pi0 - piZ),
                        Spam1 = new(pi0 - piZ),
                        Detector = new QubitDetector
                        {
                            Pi0 = new(pi0),
                            PiX = new(piX),
                            PiY = new(piY),
                            PiZ = new(piZ),
                        },
                    }),
            ],
        };

    private static Matrix<Complex> Square(params Complex[] rows) => Matrix<Complex>.Build.DenseOfRowMajor(2, 2, rows);
}
