using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Changes a circuit's exact probabilities, given how far through the sweep it runs, from 0 to 1.</summary>
internal delegate double[] Distortion(double[] probabilities, double progress);

/// <summary>A sweep whose circuits are simulated once, so that running it again only draws new shots.</summary>
internal sealed class RecordedSweep
{
    private readonly Device _device;
    private readonly SweepSettings _settings;
    private readonly NativeGates _gates;
    private readonly List<Batch> _batches;

    public RecordedSweep(Device device, SweepSettings settings, IReadOnlyList<PlannedGroup>? planned = null)
    {
        _device = device;
        _settings = settings;
        _gates = new NativeGates(device);
        var simulator = new Simulator(device);
        var plan = planned ?? SweepPlanner.Plan(device, _settings, latest: null);

        // Lone qubits run side by side, where a neighbour can disturb them.
        var lone = plan.Where(group => group.Qubits.Count == 1).Chunk(2);
        var wider = plan.Where(group => group.Qubits.Count > 1).Chunk(1);
        _batches = [.. wider.Concat(lone).Select(groups => Record(groups, simulator))];
    }

    /// <summary>The same seed gives the same counts, so another estimator makes it a refit.</summary>
    public Calibration Run(
        int seed,
        DateTimeOffset time,
        Distortion? distortion = null,
        long? shots = null,
        PreparationEstimator? estimator = null
    )
    {
        var random = new Random(seed);
        var settings = _settings with { Shots = shots ?? _settings.Shots, Estimator = estimator };
        var fits = new List<(PlannedGroup Group, GroupFit Fit)>();
        foreach (var batch in _batches)
        {
            var drawn = batch.Probabilities.Select(
                (exact, index) =>
                {
                    var share = batch.Circuits[0][index].Shots * settings.Shots / _settings.Shots;
                    return Sampling.Multinomial(
                        random,
                        share,
                        distortion?.Invoke(exact, batch.Progress[index]) ?? exact
                    );
                }
            );
            fits.AddRange(Fit(batch, [.. drawn], settings));
        }

        return SweepAssembly.Of(_device, settings, fits, time);
    }

    private Batch Record(PlannedGroup[] groups, Simulator simulator)
    {
        var circuits = Array.ConvertAll(groups, group => ProtocolCatalog.Circuits(group.Context(_gates, _settings)));
        Circuit Together(int index) => Circuit.Beside([.. circuits.Select(ofGroup => ofGroup[index].Circuit)]);
        var probabilities = Enumerable.Range(0, circuits[0].Count).Select(Together).Select(simulator.Probabilities);
        return new Batch(groups, circuits, [.. probabilities], Progress(groups[0], circuits[0]));
    }

    /// <summary>The share of the shots taken by the middle of each circuit, in the order of a real job.</summary>
    private static double[] Progress(PlannedGroup group, IReadOnlyList<GroupCircuit> circuits)
    {
        var progress = new double[circuits.Count];
        var total = circuits.Sum(circuit => (double)circuit.Shots);
        long taken = 0;
        foreach (var packed in Packing.Circuits([group], _ => circuits))
        {
            progress[packed.Parts[0].Circuit] = (taken + packed.Shots / 2.0) / total;
            taken += packed.Shots;
        }

        return progress;
    }

    private IEnumerable<(PlannedGroup, GroupFit)> Fit(Batch batch, long[][] drawn, SweepSettings settings)
    {
        foreach (var (place, group) in batch.Groups.Index())
        {
            var width = group.Qubits.Count;
            var observations = batch
                .Circuits[place]
                .Zip(drawn, (run, counts) => new Observation(run.Setting, run.Ideal, Part(counts, place, width)));
            yield return (group, ProtocolCatalog.Fit(group.Context(_gates, settings), [.. observations]));
        }
    }

    private static Counts Part(long[] counts, int firstBit, int width)
    {
        var part = new double[1 << width];
        for (var outcome = 0; outcome < counts.Length; outcome++)
            part[(outcome >> firstBit) % part.Length] += counts[outcome];

        var seen = new List<ulong>(part.Length);
        for (var outcome = 0; outcome < part.Length; outcome++)
        {
            if (part[outcome] > 0)
                seen.Add((ulong)outcome);
        }

        return new Counts(new Outcomes(width, [.. seen], Array.FindAll(part, count => count > 0)));
    }

    /// <summary>Groups that run at once, with each one's circuits and the joint probabilities.</summary>
    private sealed record Batch(
        PlannedGroup[] Groups,
        IReadOnlyList<GroupCircuit>[] Circuits,
        double[][] Probabilities,
        double[] Progress
    );
}
