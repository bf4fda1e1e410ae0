using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class LargeStateTests
{
    private const int Qubits = 5;
    private const long ShotsEach = 1000;

    private static readonly ProductBench Bench = new(Qubits, Povm(0.52, 0.04, -0.03, 0.44));

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(6, 4, 36)]
    [InlineData(5, 7, 67)]
    public void The_vectorized_product_is_MathNets(int rows, int depth, int columns)
    {
        var left = Matrix<double>.Build.Random(rows, depth, seed: 1);
        var right = Matrix<double>.Build.Random(depth, columns, seed: 2);
        var product = new double[rows * columns];

        MatrixProduct.Multiply(left.ToRowMajorArray(), right.ToRowMajorArray(), product, columns);

        Assert.Equal((left * right).ToRowMajorArray(), product, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 2)]
    [InlineData(3, 1)]
    [InlineData(5, 3)]
    [InlineData(5, 32)]
    public void The_spectrum_is_MathNets_and_rebuilds_the_matrix(int qubits, int rank)
    {
        var state = RandomState(qubits, rank, new Random(rank));
        var identity = Matrix<Complex>.Build.DenseIdentity(state.RowCount);
        var sparse = state.MapIndexed((row, column, entry) => (row ^ column) is 0 or 3 ? entry : 0);
        Assert.All([state, state - identity, sparse, identity, 0 * identity], matrix =>
        {
            var (values, vectors) = Hermitian.Eigenpairs(matrix);

            var expected = matrix.Evd(Symmetricity.Hermitian).EigenValues.Select(value => value.Real);
            Assert.Equal(expected.Order(), values.Order(), (a, b) => Math.Abs(a - b) < 1e-13);
            Assert.InRange((vectors * vectors.ConjugateTranspose() - identity).L1Norm(), 0, 1e-12);
            Assert.InRange((Hermitian.Map(matrix, value => value) - matrix).L1Norm(), 0, 1e-12);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(32)]
    public void No_state_is_much_more_likely_than_the_fit(int rank)
    {
        var (settings, counts) = Draw(RandomState(Qubits, rank, new Random(rank)));

        var state = ToMatrix(Fit(settings).DensityMatrix);

        // A step toward the direction of steepest ascent gains next to nothing, however long it is.
        var (values, vectors) = Hermitian.Eigenpairs(Bench.Pull(state, counts));
        var steepest = vectors.Column(Array.IndexOf(values, values.Max())).ToColumnMatrix();
        var reached = Bench.LogLikelihood(state, counts);
        Assert.InRange(values.Max() / counts.Sum(), 1, 1.0005);
        Assert.All([1e-2, 1e-3, 1e-4, 1e-5], share =>
        {
            var moved = (1 - share) * state + share * steepest * steepest.ConjugateTranspose();
            Assert.True(Bench.LogLikelihood(moved, counts) < reached + 0.01);
        });
    }

    [Fact]
    public void The_unbiased_fidelity_holds_where_the_most_likely_state_falls_short()
    {
        var state = RandomState(Qubits, 1, new Random(1));

        var result = Fit(Draw(state).Settings, state);

        // Each Pauli's square is about 2⁻ⁿ, and each of its factors multiplies its variance by 3 / 0.88².
        var roughError = Math.Sqrt(Math.Pow((1 + 3 * 3 / (0.88 * 0.88)) / 8 / 3, Qubits) / ShotsEach);
        var error = result.FidelityStdError!.Value;
        Assert.InRange(error / roughError, 0.7, 1.4);
        Assert.Equal(1, result.Fidelity!.Value, 3 * error);
        Assert.True(Trace(state, ToMatrix(result.DensityMatrix)) < 1 - 2 * error);
    }

    [Fact]
    public void Progress_rises_to_one()
    {
        var fractions = new List<double>();
        using var scope = WorkProgress.Observe((fraction, _) => fractions.Add(fraction));

        Fit(Draw(RandomState(Qubits, 1, new Random(1))).Settings);

        Assert.Equal(fractions.Order(), fractions);
        Assert.Contains(fractions, fraction => fraction is > 0.2 and < 0.8);
        Assert.Equal(1, fractions[^1]);
    }

    [Fact]
    public void It_stops_in_the_middle_of_the_search()
    {
        using var caller = new CancellationTokenSource();
        var stages = new List<string>();
        using var stop = Cancellation.Observe(caller.Token);
        using var scope = WorkProgress.Observe(Hear);
        var settings = Draw(RandomState(Qubits, 1, new Random(1))).Settings;

        Assert.Throws<OperationCanceledException>(() => Fit(settings));
        Assert.Equal(["preparing", "fitting"], stages);

        void Hear(double fraction, string stage)
        {
            stages.Add(stage);
            if (stage == "fitting")
                caller.Cancel();
        }
    }

    private static (List<BasisCounts> Settings, double[] ByRow) Draw(Matrix<Complex> state) =>
        Bench.Measure(Bench.Probabilities(state), ShotsEach, new Random(1));

    private static TomographyResult Fit(List<BasisCounts> settings, Matrix<Complex>? target = null) =>
        StateTomography.Reconstruct(
            TomographyBench.Calibration(Qubits, 0.52, 0.04, -0.03, 0.44),
            [.. Enumerable.Range(0, Qubits)],
            settings,
            new() { Target = target is null ? null : ComplexMatrix.Of(target) }
        );
}
