using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;
using static SpamPipeline.Core.Tests.BellLab;
using static SpamPipeline.Testing.TomographyBench;

namespace SpamPipeline.Core.Tests;

public class TomographyCheckTests(ITestOutputHelper output)
{
    private static readonly Calibration Exact = Lab.Truth(Lab.Pair(Good, Good));

    private static readonly Matrix<Complex> Zeros = Matrix<Complex>.Build.DenseOfDiagonalArray([1, 0, 0, 0]);

    [Fact]
    public void A_calibration_that_does_not_belong_to_the_counts_is_out_of_range()
    {
        var foreign = Lab.Calibration((0.14, 0.14), (0.14, 0.14));

        var result = Run(foreign, Werner(0.95), Good, shots: 1000);

        var warning = Assert.Single(result.Warnings, warning => warning.Code == "outOfRange");
        Assert.Contains("on qubit 0, 1", warning.Message);
    }

    [Fact]
    public void A_fidelity_above_one_is_out_of_range_though_no_Pauli_is()
    {
        var diagonal = 0.5 / Math.Sqrt(3);
        var state = Povm(0.5, diagonal, diagonal, diagonal)[0];
        var counts = Measure(state, Detector(Good, 1), 10_000, new Random(1));

        var options = new TomographyOptions { Target = ComplexMatrix.Of(state) };
        var result = StateTomography.Reconstruct(Lab.Calibration((0.08, 0.09)), [0], counts, options);

        Assert.Equal(["outOfRange"], Codes(result));
        Assert.Null(result.FitProbability);
    }

    [Fact]
    public void Drift_between_bases_is_a_poor_fit()
    {
        var early = Measure(Zeros, Detector(Good), 8192, new Random(1));
        var late = Measure(Zeros, Detector(Good with { Readout0 = 0.03 }), 8192, new Random(2));

        var result = StateTomography.Reconstruct(Exact, [0, 1], [.. early[..4], .. late[4..]]);

        Assert.Contains("poorFit", Codes(result));
        Assert.InRange(result.FitProbability!.Value, 0, 1e-6);
    }

    [Fact]
    public void Mislabelled_bases_are_a_poor_fit()
    {
        var settings = Measure(Zeros, Detector(Good), 100, new Random(1));
        var reversed = settings.Select(setting => setting with { Basis = $"{setting.Basis[1]}{setting.Basis[0]}" });

        Assert.Contains("poorFit", Codes(StateTomography.Reconstruct(Exact, [0, 1], reversed)));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1_000_000)]
    public void Healthy_counts_of_pure_states_hardly_ever_warn(long shots)
    {
        Matrix<Complex>[] states = [Zeros, Bell, RandomState(2, 1, new Random(1))];
        bool Warns(int seed)
        {
            var state = states[seed % states.Length];
            return Run(Exact, state, Good, new() { Target = ComplexMatrix.Of(state) }, shots, seed).Warnings.Count > 0;
        }

        var warned = Enumerable.Range(0, 300).Count(Warns);
        output.WriteLine($"{warned} warned");
        Assert.InRange(warned, 0, 2);
    }
}
