using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>What is known of a planted pair after some measurements, and what was true at each hour.</summary>
internal sealed record History(Calibration Latest, IReadOnlyList<Condition> ByHour)
{
    private const string Import = "import";
    private const double ChanceOfChange = 0.3;

    private static readonly string[] PairSweeps =
    [
        "separate",
        "bounds",
        "separate+bayes",
        "detector",
        "detector+group",
        "pauli",
        "separate+pauli",
    ];

    private static readonly double[] Preparations = [0.003, 0.02];
    private static readonly (double Of0, double Of1)[] Readouts = [(0.01, 0.02), (0.005, 0.025), (0.04, 0.06)];

    /// <summary>The device at its newest measurement, which is also when the user's circuits run.</summary>
    public Condition Now => ByHour[^1];

    /// <summary>The device when a part was measured. A part without a time of its own is fresh.</summary>
    public Condition At(DateTimeOffset? time) => time is null ? Now : ByHour[(time.Value - PlantedDevice.Start).Hours];

    /// <summary>
    /// Two sweeps of the pair, a readout sweep and an import, an hour apart in any order, while the device changes.
    /// They and a refit of one sweep then arrive in any order.
    /// </summary>
    public static History Draw(PlantedDevice device, Random random)
    {
        string[] kinds = [.. random.GetItems(PairSweeps, 2), "readout", Import];
        var refitted = kinds[0];
        random.Shuffle(kinds);

        var byHour = new List<Condition>();
        var arrivals = new List<Calibration>();
        var condition = WithNewReadout(new Condition(Pick(Preparations, random), 0, 0), random);
        foreach (var (hour, kind) in kinds.Index())
        {
            condition = random.NextDouble() < ChanceOfChange ? Changed(condition, random) : condition;
            byHour.Add(condition);
            var seed = random.Next();
            arrivals.Add(
                kind == Import ? device.Import(condition, random, hour) : device.Sweep(kind, condition, seed, hour)
            );
            if (hour == Array.IndexOf(kinds, refitted))
                arrivals.Add(device.Sweep(kind, condition, seed, hour, PreparationEstimator.Symmetric));
        }

        return new History(Joined([.. arrivals.OrderBy(_ => random.Next())]), byHour);
    }

    public static Calibration Joined(params Calibration[] arrivals)
    {
        Calibration? latest = null;
        foreach (var arrival in arrivals)
            latest = CarryForward.Onto(arrival, latest, arrival.Qubits.Count);
        return latest!;
    }

    private static Condition Changed(Condition condition, Random random) =>
        random.Next(2) == 0
            ? WithNewReadout(condition, random)
            : condition with
            {
                Preparation = Preparations.Single(level => level != condition.Preparation),
            };

    private static Condition WithNewReadout(Condition condition, Random random)
    {
        var (of0, of1) = Pick(Readouts, random);
        return condition with { Readout0 = of0, Readout1 = of1 };
    }

    private static T Pick<T>(T[] choices, Random random) => choices[random.Next(choices.Length)];
}
