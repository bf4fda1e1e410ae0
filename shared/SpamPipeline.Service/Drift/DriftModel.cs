using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// Boosted trees that tell a lasting rise from wander. They are trained on simulated histories from a fixed seed, in about
/// a second when a process first needs them, so there is no model file and no real device's data in them.
/// </summary>
internal static class DriftModel
{
    private const int Histories = 12_000;
    private const float Threshold = 0.5f;

    /// <summary>A missed step spoils results until it is found, while a needless alert costs a look, so steps weigh more. A creep gives many chances, and weighs less.</summary>
    private const float StepWeight = 6,
        CreepWeight = 0.05f;

    private static readonly Lazy<PredictionEngine<Example, Call>> Engine = new(Train);

    public static bool IsDrift(float[] features)
    {
        lock (Engine)
            return Engine.Value.Predict(new Example { Features = features }).Probability >= Threshold;
    }

    private static PredictionEngine<Example, Call> Train()
    {
        var (ml, random) = (new MLContext(seed: 0), Seeds.Stream(0, "drift"));
        var examples = Enumerable.Range(0, Histories).SelectMany(_ => Examples(random)).ToList();
        var options = new FastTreeBinaryTrainer.Options
        {
            NumberOfTrees = 80,
            NumberOfLeaves = 12,
            MinimumExampleCountPerLeaf = 60,
            LearningRate = 0.15,
            NumberOfThreads = 1,
            ExampleWeightColumnName = nameof(Example.Weight),
        };
        return ml.Model.CreatePredictionEngine<Example, Call>(
            ml.BinaryClassification.Trainers.FastTree(options).Fit(ml.Data.LoadFromEnumerable(examples))
        );
    }

    /// <summary>One qubit's history: heavy-tailed wander with some memory, odd spikes, shot noise, at times an improvement, and in half of them a step or a creep.</summary>
    private static IEnumerable<Example> Examples(Random random)
    {
        double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
        var (level, deviceWander, memory) = (Between(0.003, 0.08), Between(0.05, 0.4), 0.6 * random.NextDouble());
        var (wander, shots, spikes) = (
            deviceWander * Math.Exp(Normal.Sample(random, 0, 0.35)),
            Between(2000, 100_000),
            random.Next(2) * 0.03
        );
        var (onset, kind, factor, slope) = (
            random.Next(Move.LeastHistory, Series.Length + 5),
            random.Next(6),
            Between(2.5, 5),
            Between(0.07, 0.2)
        );
        var (reportsNoise, offset, readings) = (random.Next(2) == 0, 0.0, new List<double>());
        var (improvedAt, improvedBy) = (random.Next(3) == 0 ? random.Next(onset - 1) : 0, Between(1.3, 3));
        for (var time = 0; time < onset + (kind == 0 ? 16 : 2); time++)
        {
            offset = memory * offset + wander * StudentT.Sample(random, 0, 0.9, 5);
            var lasting =
                time < onset ? level
                : kind == 0 ? level * Math.Exp(slope * (time - onset + 1))
                : kind <= 2 ? Math.Max(level * factor, Math.Min(8 * level, level + 0.02))
                : level;
            var truth = Math.Min(
                0.45,
                lasting
                    * Math.Exp(offset)
                    * (time < improvedAt ? improvedBy : 1)
                    * (random.NextDouble() < spikes ? Between(1.5, 3) : 1)
            );
            var stdError = Math.Sqrt(truth * (1 - truth) / shots);
            readings.Add(Math.Max(Signals.Spam.Least / 5, Normal.Sample(random, truth, stdError)));

            // The start of a creep is neither wander nor yet worth an alert, so it teaches nothing.
            if (time < Move.LeastHistory || (lasting > level && lasting < 2.5 * level))
                continue;
            if (
                new Move([.. readings.TakeLast(Series.Length)], Signals.Spam.Least, reportsNoise ? stdError : 0) is
                { IsCandidate: true } move
            )
            {
                yield return new Example
                {
                    Features = move.Features(double.Hypot(deviceWander, stdError / truth)),
                    Label = lasting > level,
                    Weight =
                        lasting <= level ? 1
                        : kind == 0 ? CreepWeight
                        : StepWeight,
                };
            }
        }
    }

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
