using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Boosted trees that tell a lasting rise from wander. They are trained on simulated histories from a fixed seed, in
/// about a second when a process first needs them, so there is no model file and no real device's data in them.
/// </summary>
internal static class DriftModel
{
    private const int Histories = 12_000;
    private const float Threshold = 0.5f;

    private static readonly Lazy<PredictionEngine<Example, Call>> Engine = new(Train);

    public static bool IsDrift(float[] features)
    {
        lock (Engine)
            return Engine.Value.Predict(new Example { Features = features }).Probability >= Threshold;
    }

    private static PredictionEngine<Example, Call> Train()
    {
        var ml = new MLContext(seed: 0);
        var random = Seeds.Stream(0, "drift");
        var examples = new List<Example>();
        for (var i = 0; i < Histories; i++)
            examples.AddRange(new SimulatedHistory(random).Candidates().Select(ToExample));

        var options = new FastTreeBinaryTrainer.Options
        {
            NumberOfTrees = 80,
            NumberOfLeaves = 12,
            MinimumExampleCountPerLeaf = 60,
            LearningRate = 0.15,
            NumberOfThreads = 1,
            ExampleWeightColumnName = nameof(Example.Weight),
        };
        var trees = ml.BinaryClassification.Trainers.FastTree(options).Fit(ml.Data.LoadFromEnumerable(examples));
        return ml.Model.CreatePredictionEngine<Example, Call>(trees);
    }

    private static Example ToExample(SimulatedHistory.Candidate candidate) =>
        new()
        {
            Features = candidate.Features,
            Label = candidate.Cause != LastingChange.None,
            Weight = WeightOf(candidate.Cause),
        };

    /// <summary>
    /// A missed step spoils results until it is found, while a needless alert costs a look, so steps weigh more. A
    /// creep gives many chances, and weighs less.
    /// </summary>
    private static float WeightOf(LastingChange cause) =>
        cause switch
        {
            LastingChange.Step => 6,
            LastingChange.Creep => 0.05f,
            _ => 1,
        };

    private sealed class Example
    {
        [VectorType(Move.FeatureCount)]
        public float[] Features { get; set; } = [];

        public bool Label { get; set; }

        public float Weight { get; set; }
    }

    private sealed class Call
    {
        public float Probability { get; set; }
    }
}
