using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Sweeps;

internal sealed record SweepProgress(int Groups, int GroupsReady, int GroupsFitted, int Circuits, int CircuitsDone);

internal sealed record GroupFailure(IReadOnlyList<int> Qubits, string Cause);

/// <summary>A sweep with its progress and its problems.</summary>
internal sealed record SweepReport : Sweep
{
    [SetsRequiredMembers]
    public SweepReport(Sweep sweep)
        : base(sweep) { }

    [JsonPropertyOrder(1)]
    public SweepProgress Progress { get; init; } = new(0, 0, 0, 0, 0);

    [JsonPropertyOrder(1)]
    public IReadOnlyList<JobState> Jobs { get; init; } = [];

    [JsonPropertyOrder(1)]
    public double? ChargedSeconds =>
        Jobs.Any(job => job.Usage?.Seconds is not null) ? Jobs.Sum(job => job.Usage?.Seconds) : null;

    [JsonPropertyOrder(1)]
    public IReadOnlyList<GroupFailure> Failures { get; init; } = [];

    [JsonPropertyOrder(1)]
    public IReadOnlyList<DeadLetter> DeadLetters { get; init; } = [];
}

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
        var done = sweep.MeasuredAt is null ? (await sweeps.ReceiptsAsync(id)).Count : sweep.Cost.Circuits;
        return new SweepReport(sweep)
        {
            Progress = new SweepProgress(plan.Groups.Count, ready.Count, fitted.Count, sweep.Cost.Circuits, done),
            Jobs = await sweeps.JobsAsync(id),
            Failures =
            [
                .. ready
                    .Concat(fitted)
                    .Where(mark => mark.Failure is not null)
                    .DistinctBy(mark => mark.Group)
                    .Select(mark => new GroupFailure(plan.Groups[mark.Group].Qubits, mark.Failure!)),
            ],
            DeadLetters = await sweeps.DeadLettersAsync(id),
        };
    }

    public async Task<IReadOnlyList<ExportedCircuit>> CircuitsAsync(string id)
    {
        var packed = await PackedAsync(await sweeps.GetAsync(id));
        return
        [
            .. (await new CircuitLoader(sweeps, id).JoinAsync(packed)).Select(circuit =>
            {
                var whole = Circuit.Beside(circuit.Parts);
                return new ExportedCircuit(circuit.Id, circuit.Shots, whole.Measured, OpenQasm.Write(whole));
            }),
        ];
    }

    public async Task<IReadOnlyList<PackedCircuit>> PackedAsync(Sweep sweep) =>
        await sweeps.FindPackedAsync(sweep.Id)
        ?? throw RefusedException.Conflict(
            $"The sweep {sweep.Id} is {Json.Name(sweep.Status)} and has no circuits. They exist once it is waiting."
        );
}
