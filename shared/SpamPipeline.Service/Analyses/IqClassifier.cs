using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace SpamPipeline.Service.Analyses;

/// <summary>One qubit's boosted trees. They train on every other prepared point, and are tested on the rest.</summary>
internal sealed class IqClassifier
{
    private readonly MLContext _ml = new(seed: 0);
    private readonly double[][] _prepared0;
    private readonly double[][] _prepared1;
    private readonly Complex _origin;
    private readonly Complex _axis;
    private readonly Func<IDataView, IDataView> _classify;

    public IqClassifier(double[][] prepared0, double[][] prepared1)
    {
        _prepared0 = prepared0;
        _prepared1 = prepared1;
        _origin = Centre(prepared0);
        var separation = Centre(prepared1) - _origin;
        _axis = separation == 0 ? 1 : separation;

        var options = new FastTreeBinaryTrainer.Options
        {
            NumberOfTrees = 40,
            NumberOfLeaves = 6,
            MinimumExampleCountPerLeaf = 20,
            LearningRate = 0.15,
            NumberOfThreads = 1,
        };
        var trees = _ml.BinaryClassification.Trainers.FastTree(options).Fit(TrainingSamples());
        _classify = trees.Transform;
    }

    /// <returns>Whether each point reads 1.</returns>
    public bool[] Read(IEnumerable<double[]> points)
    {
        var samples = _ml.Data.LoadFromEnumerable(points.Select(point => ToSample(point, isOne: false)));
        return [.. _classify(samples).GetColumn<bool>("PredictedLabel")];
    }

    public DiscriminatorErrors HeldOutErrors() =>
        new(HeldOutError(_prepared0, isOne: false), HeldOutError(_prepared1, isOne: true));

    private static Complex Centre(double[][] points) =>
        new(points.Average(point => point[0]), points.Average(point => point[1]));

    private static IEnumerable<double[]> TrainingHalf(double[][] points) => points.Where((_, i) => i % 2 == 0);

    private static IEnumerable<double[]> HeldOutHalf(double[][] points) => points.Where((_, i) => i % 2 == 1);

    private IDataView TrainingSamples()
    {
        var perState = Math.Min(_prepared0.Length, _prepared1.Length) / 2;
        var zeros = TrainingHalf(_prepared0).Take(perState).Select(point => ToSample(point, isOne: false));
        var ones = TrainingHalf(_prepared1).Take(perState).Select(point => ToSample(point, isOne: true));
        return _ml.Data.LoadFromEnumerable(zeros.Concat(ones).ToList());
    }

    private Estimate HeldOutError(double[][] prepared, bool isOne)
    {
        var read = Read(HeldOutHalf(prepared));
        var wrong = read.Count(readsOne => readsOne != isOne);
        return Estimate.OfRate((double)wrong / read.Length, read.Length);
    }

    /// <summary>
    /// Trees cut along the axes, so the plane is turned and scaled until the two clouds' centres are 0 and 1.
    /// </summary>
    private Sample ToSample(double[] point, bool isOne)
    {
        var turned = (new Complex(point[0], point[1]) - _origin) / _axis;
        return new Sample { Features = [(float)turned.Real, (float)turned.Imaginary], Label = isOne };
    }

    private sealed class Sample
    {
        [VectorType(2)]
        public float[] Features { get; set; } = [];

        public bool Label { get; set; }
    }
}
