using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using SpamPipeline.Core.Formats.Results;

namespace SpamPipeline.Service.Analyses;

/// <summary>One qubit's readout signals, each an [I, Q] pair.</summary>
/// <param name="Prepared0">Shots after asking for 0.</param>
/// <param name="Prepared1">Shots after asking for 1.</param>
/// <param name="Points">The experiment's shots, in the same order for every qubit.</param>
internal sealed record IqPoints(double[][] Prepared0, double[][] Prepared1, double[][] Points);

internal sealed record DiscriminateRequest(IReadOnlyList<IqPoints> Bits);

/// <summary>A bit's combined errors under its discriminator, on points that it was not trained on.</summary>
internal sealed record DiscriminatorErrors(Estimate Spam0, Estimate Spam1);

internal sealed record DiscriminateResult(Counts Counts, IReadOnlyList<DiscriminatorErrors> Bits);

/// <summary>Turns I/Q points into counts with boosted trees, which also place the clouds of leaked or decayed shots (Aasen et al., App. D).</summary>
internal static class IqDiscriminator
{
    private const int LeastPrepared = 100;
    private const int MostBits = 256;

    public static DiscriminateResult Run(DiscriminateRequest request)
    {
        Require.NoNulls(request.Bits, "bits");
        Require.That(
            request.Bits.Count is >= 1 and <= MostBits,
            $"bits must have 1 to {MostBits} entries, the first for bit 0."
        );
        var shots = request.Bits[0].Points.Length;
        foreach (var (index, bit) in request.Bits.Index())
        {
            Require.That(
                Math.Min(bit.Prepared0.Length, bit.Prepared1.Length) >= LeastPrepared,
                $"Bit {index} needs at least {LeastPrepared} points in each of prepared0 and prepared1."
            );
            Require.That(
                bit.Points.Length == shots && shots > 0,
                $"Bit {index} has {bit.Points.Length} points; every bit needs one for each shot."
            );
            Require.That(
                bit.Prepared0.Concat(bit.Prepared1)
                    .Concat(bit.Points)
                    .All(point => point is [var i, var q] && Math.Abs(i) + Math.Abs(q) < 1e100),
                $"Bit {index} has a point that is not [I, Q]."
            );
        }

        var bits = request.Bits.Select(Classify).ToList();
        return new DiscriminateResult(
            new Counts(
                ShotTable.Count([new ShotTable(bits.Count, shots, (shot, bit) => bits[bit].Values[shot] ? 1 : 0)])
            ),
            [.. bits.Select(bit => bit.Errors)]
        );
    }

    /// <summary>Trains on every other prepared point, and measures the errors on the rest.</summary>
    private static (bool[] Values, DiscriminatorErrors Errors) Classify(IqPoints bit)
    {
        // Trees cut along the axes, so the plane is turned and scaled until the two clouds' centres are 0 and 1.
        static System.Numerics.Complex Centre(double[][] points) =>
            new(points.Average(point => point[0]), points.Average(point => point[1]));
        var (origin, axis) = (Centre(bit.Prepared0), Centre(bit.Prepared1) - Centre(bit.Prepared0));
        Sample Turned(double[] point, bool label)
        {
            var turned = (new System.Numerics.Complex(point[0], point[1]) - origin) / (axis == 0 ? 1 : axis);
            return new Sample { Features = [(float)turned.Real, (float)turned.Imaginary], Label = label };
        }

        var ml = new MLContext(seed: 0);
        var training = new[] { bit.Prepared0, bit.Prepared1 }.SelectMany(
            (points, label) =>
                points
                    .Where((_, i) => i % 2 == 0)
                    .Take(Math.Min(bit.Prepared0.Length, bit.Prepared1.Length) / 2)
                    .Select(point => Turned(point, label == 1))
        );
        var model = ml
            .BinaryClassification.Trainers.FastTree(
                new FastTreeBinaryTrainer.Options
                {
                    NumberOfTrees = 40,
                    NumberOfLeaves = 6,
                    MinimumExampleCountPerLeaf = 20,
                    LearningRate = 0.15,
                    NumberOfThreads = 1,
                }
            )
            .Fit(ml.Data.LoadFromEnumerable(training.ToList()));
        bool[] Read(IEnumerable<double[]> points) =>
            [
                .. model
                    .Transform(ml.Data.LoadFromEnumerable(points.Select(point => Turned(point, false))))
                    .GetColumn<bool>("PredictedLabel"),
            ];
        Estimate Error(double[][] points, bool label)
        {
            var read = Read(points.Where((_, i) => i % 2 == 1));
            return Estimate.OfRate((double)read.Count(value => value != label) / read.Length, read.Length);
        }

        return (Read(bit.Points), new DiscriminatorErrors(Error(bit.Prepared0, false), Error(bit.Prepared1, true)));
    }

    private sealed class Sample
    {
        [VectorType(2)]
        public float[] Features { get; set; } = [];

        public bool Label { get; set; }
    }
}
