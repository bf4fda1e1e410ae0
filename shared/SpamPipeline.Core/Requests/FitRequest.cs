using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Core.Requests;

/// <summary>All the counts of a plan's circuits, and how to fit them.</summary>
internal sealed record FitRequest : IngestRequest
{
    /// <summary>Each circuit's counts, in the plan's order, in place of results or one document.</summary>
    public IReadOnlyList<CountsSource>? Circuits { get; init; }

    public PreparationEstimator? Estimator { get; init; }

    public IReadOnlyDictionary<string, double[]>? Priors { get; init; }

    /// <summary>The result is laid over the earlier calibration, if there is one.</summary>
    public Calibration Run(PortablePlan plan, Calibration? earlier, DateTimeOffset now)
    {
        var settings = new RefitRequest(Estimator, Priors).Onto(plan.Settings);
        settings.Check(plan.Device);
        var read = ReadInOrder(plan);
        var expected = plan.Circuits.Zip(read, (circuit, own) => Expected(plan, circuit, own.Counts)).ToList();
        BitOrderCheck.Run(expected);

        var counts = read.ConvertAll(each => each.InWholeShots());
        var calibration = PortableSweep.Fit(plan with { Settings = settings }, counts, MeasuredAt ?? now, earlier);
        Warning?[] ofRun = [BitOrderCheck.Unchecked(expected), NoiselessCheck.Of(expected, plan.Device)];
        Warning[] warnings =
        [
            .. calibration.Warnings ?? [],
            .. SweepCounts.WarningsOf(read),
            .. ofRun.OfType<Warning>(),
        ];
        return calibration with { Warnings = warnings.Length == 0 ? null : warnings };
    }

    private static ExpectedCounts Expected(PortablePlan plan, PortableCircuit circuit, Counts counts) =>
        new(circuit.Parts[0].Setting, circuit.Qubits, PortableSweep.IdealBits(plan, circuit), counts);

    private List<SweepCounts> ReadInOrder(PortablePlan plan)
    {
        List<AwaitedCircuit> awaited =
        [
            .. plan.Circuits.Select(circuit => new AwaitedCircuit(circuit.Id, circuit.Qubits, circuit.Shots)),
        ];
        var byId = new IngestReader(awaited).Read(WithIds(plan)).ToLookup(read => read.Circuit.Id);
        foreach (var circuit in awaited)
        {
            var given = byId[circuit.Id].Count();
            Require.That(given == 1, $"{circuit.Place} has {given} sets of counts; give each circuit's once.");
        }

        return awaited.ConvertAll(circuit => byId[circuit.Id].Single());
    }

    private FitRequest WithIds(PortablePlan plan)
    {
        if (Circuits is null)
            return this;
        Require.NoNulls(Circuits, "counts");
        var planned = plan.Circuits;
        var fault =
            Circuits.Count < planned.Count
                ? $"circuit {planned[Circuits.Count].Id} is the first without any"
                : $"the last circuit is {planned[^1].Id}";
        Require.That(
            Circuits.Count == planned.Count,
            $"The plan has {planned.Count} circuits, but the counts are of {Circuits.Count}: {fault}. "
                + $"Give each circuit's counts, in order."
        );
        return this with
        {
            Results = [.. planned.Zip(Circuits, (circuit, own) => new IngestedCounts(circuit.Id, own))],
        };
    }
}
