using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

internal sealed record ExportedCircuit(string Id, long Shots, IReadOnlyList<int> Qubits, string Qasm);

/// <summary>What users can read of a sweep.</summary>
internal sealed class SweepReports(SweepStore sweeps)
{
    public async Task<SweepReport> GetAsync(string id)
    {
        var sweep = await sweeps.GetAsync(id);
        var plan = await sweeps.PlanAsync(id);
        var ready = await sweeps.MarksAsync(id, SweepStore.CircuitStage);
        var fitted = await sweeps.MarksAsync(id, SweepStore.FitStage(sweep.Revision));
        var done = sweep.MeasuredAt is null ? await sweeps.CountReceiptsAsync(id) : sweep.Cost.Circuits;
        return new SweepReport(sweep)
        {
            Progress = new SweepProgress(plan.Groups.Count, ready.Count, fitted.Count, sweep.Cost.Circuits, done),
            Jobs = await sweeps.JobsAsync(id),
            Failures = FirstFailureOfEachGroup(plan, ready.Concat(fitted)),
            DeadLetters = await sweeps.DeadLettersAsync(id),
        };
    }

    public async Task<IReadOnlyList<ExportedCircuit>> CircuitsAsync(string id)
    {
        var packed = await PackedAsync(await sweeps.GetAsync(id));
        var circuits = await new CircuitLoader(sweeps, id).JoinAsync(packed);
        return [.. circuits.Select(Export)];
    }

    public async Task<IReadOnlyList<PackedCircuit>> PackedAsync(Sweep sweep) =>
        await sweeps.FindPackedAsync(sweep.Id)
        ?? throw RefusedException.Conflict(
            $"The sweep {sweep.Id} is {Json.Name(sweep.Status)} and has no circuits. They exist once it is waiting."
        );

    private static List<GroupFailure> FirstFailureOfEachGroup(SweepPlan plan, IEnumerable<GroupMark> marks)
    {
        var failed = marks.Where(mark => mark.Failed).DistinctBy(mark => mark.Group);
        return [.. failed.Select(mark => new GroupFailure(plan.Groups[mark.Group].Qubits, mark.Failure!))];
    }

    private static ExportedCircuit Export(JobCircuit circuit)
    {
        var whole = Circuit.Beside(circuit.Parts);
        return new ExportedCircuit(circuit.Id, circuit.Shots, whole.Measured, OpenQasm.Write(whole));
    }
}
