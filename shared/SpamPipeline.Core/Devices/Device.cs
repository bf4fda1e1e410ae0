using System.Text.RegularExpressions;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Devices;

/// <summary>A quantum computer as the science sees it: its layout, and what its owner reports of it.</summary>
internal partial record Device
{
    private const double LongestDelayMicroseconds = 1e8;

    public int QubitCount { get; init; }

    /// <summary>
    /// Coupled qubits. For cx and ecr, a pair is (control, target), and each native direction is listed.
    /// </summary>
    public IReadOnlyList<int[]> Couplings { get; init; } = [];

    /// <summary>The native gate of its couplings.</summary>
    public TwoQubitGate? TwoQubitGate { get; init; }

    /// <summary>Qubits never to use or measure.</summary>
    public IReadOnlyList<int>? BrokenQubits { get; init; }

    /// <summary>Couplings never to use.</summary>
    public IReadOnlyList<int[]>? BrokenCouplings { get; init; }

    /// <summary>
    /// The owner's mean readout error for each qubit. It guides the choice of ancillas until a calibration exists.
    /// </summary>
    public IReadOnlyList<double>? ReadoutErrors { get; init; }

    /// <summary>The owner's gate error for each entry of <see cref="Couplings"/>.</summary>
    public IReadOnlyList<double>? CouplingErrors { get; init; }

    /// <summary>Microseconds between shots, which is most of a sweep's cost. The default is 250.</summary>
    public double? RepetitionDelay { get; init; }

    /// <summary>The simulator's noise.</summary>
    public NoiseModel? Simulator { get; init; }

    public Durations? Durations { get; init; }

    /// <summary>Qubits whose x or sx gate has a stale or failed benchmark. They are measured alone.</summary>
    public IReadOnlyList<int>? UncalibratedQubits { get; init; }

    /// <summary>Each coupling's gate, if the device mixes them. Else all are <see cref="TwoQubitGate"/>.</summary>
    public IReadOnlyList<TwoQubitGate>? CouplingGates { get; init; }

    /// <summary>The name of its own instruction for reads in mid-circuit, such as measure_2, if it has one.</summary>
    public string? MidCircuitMeasure { get; init; }

    /// <summary>True if it reads well in mid-circuit, so that a sweep which names no protocol is repeat.</summary>
    public bool? ReadsMidCircuit { get; init; }

    /// <summary>The name goes into OpenQASM as it is.</summary>
    public static void CheckInstruction(string name, string what) =>
        Require.That(
            InstructionName().IsMatch(name),
            $"{what} is {Require.Quote(name)}; give a name such as measure_2."
        );

    public TwoQubitGate GateOf(int coupling) => CouplingGates?[coupling] ?? TwoQubitGate!.Value;

    public void CheckQubit(int qubit) =>
        Require.That(
            qubit >= 0 && qubit < QubitCount,
            $"The device has no qubit {qubit}; its qubits are 0 to {QubitCount - 1}."
        );

    public void CheckLayout()
    {
        Require.That(
            QubitCount is >= 1 and <= Limits.DeviceQubits,
            $"qubitCount is {QubitCount}; give 1 to {Limits.DeviceQubits}."
        );
        CheckCouplings();
        foreach (var qubit in (BrokenQubits ?? []).Concat(UncalibratedQubits ?? []))
            CheckQubit(qubit);
        CheckRates(ReadoutErrors, QubitCount, "readoutErrors");
        CheckRates(CouplingErrors, Couplings.Count, "couplingErrors");
        Require.That(
            RepetitionDelay is null or (>= 0 and <= LongestDelayMicroseconds),
            $"repetitionDelay is {RepetitionDelay}; give microseconds, from 0 to 1e8."
        );
        if (MidCircuitMeasure is { } instruction)
            CheckInstruction(instruction, "midCircuitMeasure");
        Durations?.Check();
        Simulator?.Check(this, Edges());
    }

    [GeneratedRegex(@"^measure_[a-z0-9_]{1,32}\z")]
    private static partial Regex InstructionName();

    private static void CheckRates(IReadOnlyList<double>? rates, int count, string name)
    {
        Require.That(rates is null || rates.Count == count, $"{name} has {rates?.Count} entries; it needs {count}.");
        foreach (var rate in rates ?? [])
            Require.Rate(rate, $"An entry of {name}");
    }

    private HashSet<Edge> Edges() => [.. Couplings.Select(Edge.Of)];

    private void CheckCouplings()
    {
        Require.That(
            Couplings.Count == 0 || TwoQubitGate is not null || CouplingGates is not null,
            "A device with couplings needs a twoQubitGate: cx, cz or ecr."
        );
        Require.That(
            CouplingGates is null || CouplingGates.Count == Couplings.Count,
            $"couplingGates has {CouplingGates?.Count} entries; it needs {Couplings.Count}, one for each coupling."
        );
        foreach (var pair in Couplings.Concat(BrokenCouplings ?? []))
        {
            Require.That(
                pair is [var first, var second] && first != second,
                $"The coupling [{Require.List(pair ?? [])}] must name two different qubits."
            );
            Array.ForEach(pair!, CheckQubit);
        }

        var edges = Edges();
        foreach (var pair in BrokenCouplings ?? [])
        {
            Require.That(
                edges.Contains(Edge.Of(pair)),
                $"The broken coupling [{Require.List(pair)}] is not among the couplings."
            );
        }
    }
}
