using System.Text.Json;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Experiments.Outlines;

internal enum StepKind
{
    Gate,
    Measure,
    Reset,
}

/// <summary>One operation of a circuit. What a gate does is of no account. Barriers and delays are left out.</summary>
internal sealed record Step
{
    public StepKind Kind { get; init; }

    public required int[] Qubits { get; init; }

    /// <summary>The classical bit that a measurement writes.</summary>
    public int? Bit { get; init; }

    /// <summary>A measurement's instruction, if that is not the plain one.</summary>
    public string? Instruction { get; init; }

    /// <summary>The classical bits that decide whether a gate runs.</summary>
    public int[]? Conditions { get; init; }
}

/// <summary>Asks for the state of some qubits, the first being the lowest bit of an index.</summary>
internal sealed record StateGoal(int[] Qubits, JsonElement? Target = null, TomographyEstimator? Estimator = null)
{
    internal ComplexMatrix? TargetMatrix =>
        Target is { } target ? Require.Within("target", () => TargetState.Read(target)) : null;
}

/// <summary>
/// The true number of ones among some of a circuit's classical bits, or else among some qubits at its end.
/// </summary>
internal sealed record Conserved(int Ones, int[]? Bits = null, int[]? Qubits = null);

/// <summary>A circuit on physical qubits as far as an experiment needs to know it, and what is wanted of it.</summary>
internal sealed record CircuitOutline
{
    private const int MostSets = 100_000;
    private const double FinestPrecision = 1e-9;

    public IReadOnlyList<Step> Steps { get; init; } = [];

    /// <summary>The number of its classical bits.</summary>
    public int Bits { get; init; }

    /// <summary>Each is a sum of Paulis on physical qubits, such as <c>{"X[0] Z[5]":0.5}</c>.</summary>
    [Most(Limits.ObservableTerms)]
    public IReadOnlyList<Dictionary<string, double>>? Observables { get; init; }

    /// <summary>For each set of parameters, which observables are wanted. By default one set wants them all.</summary>
    [Most(MostSets)]
    public int[][]? Sets { get; init; }

    public DistributionGoal? Distribution { get; init; }

    public StateGoal? State { get; init; }

    /// <summary>The true value that each of some classical bits must have.</summary>
    public Dictionary<int, int>? Postselect { get; init; }

    public IReadOnlyList<Conserved>? Conserve { get; init; }

    /// <summary>The standard error to aim for in each observable.</summary>
    public double? Precision { get; init; }

    /// <summary>In place of that, the circuit's own shots for each basis.</summary>
    public long? Shots { get; init; }

    /// <summary>How long one shot takes, for the cost.</summary>
    public double? Microseconds { get; init; }

    /// <summary>The most operations on one qubit, which limits the circuits of a job.</summary>
    public int? Depth { get; init; }

    internal int[][] SetsOrAll =>
        Sets
        ??
        [
            [.. Enumerable.Range(0, Observables?.Count ?? 0)],
        ];

    public void Check()
    {
        Require.NoNulls(Steps, "steps");
        Require.That(Bits is >= 0 and <= Limits.DeviceQubits, $"bits is {Bits}; give 0 to {Limits.DeviceQubits}.");
        foreach (var (index, step) in Steps.Index())
            Require.That(IsSound(step), $"Step {index} is not a gate, a measurement into a bit or a reset, in range.");
        object?[] goals = [Observables, Distribution, State];
        Require.That(goals.Count(goal => goal is not null) == 1, "Give one of observables, distribution and state.");
        Require.NoNulls(Observables, "observables");
        Require.That(
            (Observables?.Sum(terms => terms.Count) ?? 0) <= Limits.ObservableTerms,
            $"The observables have more than {Limits.ObservableTerms} terms, the limit."
        );
        CheckSets();
        CheckSize();
        CheckState();
        Require.NoNulls(Conserve, "conserve");
        Require.That(
            Conserve?.All(group => group.Bits is null != group.Qubits is null) != false,
            "Each entry of conserve takes either bits or qubits."
        );
        Require.That(
            Distribution?.Registers is not { } sizes
                || (sizes.All(size => size >= 0) && sizes.Sum(size => (long)size) == Bits),
            "The registers' sizes must add up to bits."
        );
    }

    private void CheckState()
    {
        if (State is not { } state)
            return;
        Require.That(Postselect is null && Conserve is null, "A state takes no postselect and no conserve.");
        StateTomography.CheckSizes(state.Qubits, state.Estimator ?? default);
        if (state.TargetMatrix is { } target)
            StateTomography.Target(target, 1 << state.Qubits.Length);
    }

    private void CheckSets()
    {
        Require.NoNulls(Sets, "sets");
        Require.That(Sets is null || Observables is not null, "sets chooses among observables, and there are none.");
        Require.That(
            SetsOrAll.Length is > 0 and <= MostSets,
            $"A circuit takes 1 to {MostSets:N0} sets of parameters."
        );
        Require.That(
            SetsOrAll.All(set => set.All(index => index >= 0 && index < Observables!.Count)),
            "A set names an observable that is not listed."
        );
    }

    private void CheckSize()
    {
        Require.That(Precision is null || Shots is null, "Give precision or shots, not both.");
        Require.That(
            Precision is null || (Precision >= FinestPrecision && Observables is not null),
            $"precision is {Precision}; it must be above 0, and is for observables alone."
        );
        Require.That(Shots is null or (>= 1 and <= Limits.Shots), $"shots is {Shots}; give 1 to {Limits.Shots:N0}.");
        Require.That(
            Devices.Durations.IsValid(Microseconds) && Depth is null or >= 0,
            "microseconds must be from 0 to 1e8, and depth must not be negative."
        );
    }

    private bool IsSound(Step step)
    {
        bool IsBit(int? bit) => bit >= 0 && bit < Bits;
        var hasQubits = step.Qubits.Length > 0 && step.Qubits.All(qubit => qubit is >= 0 and < Limits.DeviceQubits);
        return hasQubits
            && step switch
            {
                { Kind: StepKind.Gate, Bit: null } => (step.Conditions ?? []).All(bit => IsBit(bit)),
                { Kind: StepKind.Measure, Qubits.Length: 1, Conditions: null } => IsBit(step.Bit),
                { Kind: StepKind.Reset, Qubits.Length: 1, Conditions: null, Bit: null } => true,
                _ => false,
            };
    }
}
