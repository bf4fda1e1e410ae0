using System.Text.Json.Serialization;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Core.Definitions;

/// <summary>
/// A device as a user defines it, for the service or for Python: its layout, and how and when to reach it.
/// </summary>
internal sealed record DeviceDefinition : Device
{
    private string? _backend;

    [JsonPropertyOrder(-2)]
    public string Name { get; init; } = "";

    /// <summary>What runs its circuits; by default the simulator.</summary>
    [JsonPropertyOrder(-1)]
    public string Backend
    {
        get => _backend ?? BackendNames.Simulator;
        init => _backend = value;
    }

    /// <summary>A built-in device to take the layout and noise from.</summary>
    public string? Preset { get; init; }

    public IReadOnlyList<Schedule>? Schedules { get; init; }

    public IbmSettings? Ibm { get; init; }

    public Budget? Budget { get; init; }

    public DriftSettings? Drift { get; init; }

    /// <summary>The price of machine time, for the cost.</summary>
    public double? UsdPerSecond { get; init; }

    public DateTimeOffset? CreatedAt { get; init; }

    /// <summary>When its definition last changed. Schedules count from then.</summary>
    public DateTimeOffset? UpdatedAt { get; init; }

    public Retention? Retention { get; init; }

    /// <summary>Those of its broken and uncalibrated parts that only its provider lists.</summary>
    public Faults? ReportedFaults { get; init; }

    /// <summary>How many devices of its name had been deleted when it was added; absent if none.</summary>
    public int? Incarnation { get; init; }

    /// <summary>In the reply to a definition that replaced another, the fields that differ. Never stored.</summary>
    public IReadOnlyList<DeviceChange>? Changes { get; init; }

    /// <summary>In the reply to a definition, what may not have been meant. Never stored.</summary>
    public IReadOnlyList<Warning>? Warnings { get; init; }

    internal bool NamesBackend => _backend is not null;

    internal bool IsSimulator => Backend == BackendNames.Simulator;

    /// <summary>The source of the calibrations that its sweeps publish.</summary>
    internal CalibrationOrigin SweepSource =>
        Backend switch
        {
            BackendNames.Simulator => CalibrationOrigin.Simulator,
            BackendNames.Ibm => CalibrationOrigin.Ibm,
            _ => CalibrationOrigin.External,
        };

    /// <summary>The faults that its owner lists.</summary>
    internal Faults OwnFaults => Faults.Of(this).Without(ReportedFaults);

    /// <summary>
    /// This device on a layout from its provider or a preset. The faults that its owner lists stay beside the layout's,
    /// and the layout replaces the rest where it has them.
    /// </summary>
    public DeviceDefinition On(Device layout)
    {
        var own = OwnFaults;
        var reported = Faults.Of(layout).Without(own);
        var all = own.And(reported);
        return this with
        {
            Preset = null,
            QubitCount = layout.QubitCount,
            Couplings = layout.Couplings,
            TwoQubitGate = layout.TwoQubitGate,
            CouplingGates = layout.CouplingGates,
            Simulator = layout.Simulator,
            ReadoutErrors = layout.ReadoutErrors ?? ReadoutErrors,
            CouplingErrors = layout.CouplingErrors ?? CouplingErrors,
            RepetitionDelay = layout.RepetitionDelay ?? RepetitionDelay,
            Durations = layout.Durations ?? Durations,
            MidCircuitMeasure = layout.MidCircuitMeasure ?? MidCircuitMeasure,
            BrokenQubits = all.BrokenQubits,
            BrokenCouplings = all.BrokenCouplings,
            UncalibratedQubits = all.UncalibratedQubits,
            ReportedFaults = reported.IsEmpty ? null : reported,
        };
    }

    /// <summary>This device on its preset's layout, if it names one.</summary>
    public DeviceDefinition OnPreset()
    {
        if (Preset is null)
            return this;
        var layout = BuiltInDevices.Find(Preset)
            ?? throw new InvalidInputException(
                $"There is no preset {Require.Quote(Preset)}; "
                    + $"choose {BuiltInDevices.SevenQubitName} or {BuiltInDevices.HeavyHexName}."
            );
        Require.That(
            this is { QubitCount: 0, Couplings: [], TwoQubitGate: null, CouplingGates: null },
            "A preset sets qubitCount, couplings and twoQubitGate; leave them out."
        );
        return On(layout with { Simulator = Simulator ?? (IsSimulator ? layout.Simulator : null) });
    }

    /// <summary>Writes out which protocols its schedules and recalibrations run.</summary>
    public DeviceDefinition WithProtocolsNamed()
    {
        Require.NoNulls(Schedules, "schedules");
        return this with
        {
            Schedules = Schedules?.Select(schedule => (Schedule)schedule.For(this)).ToList(),
            Drift = Drift is null ? null : Drift with { Recalibrate = Drift.Recalibrate?.For(this) },
        };
    }

    public void CheckPrice() => SweepCost.CheckPrice(UsdPerSecond);

    public void CheckSchedules()
    {
        foreach (var schedule in Schedules ?? [])
        {
            schedule.Check(this);
            Require.That(
                schedule.Import is not true || Ibm is not null,
                "Only an ibm device has reported errors to import."
            );
        }
    }

    public void CheckNotSimulated() =>
        Require.That(Simulator is null, "simulator settings belong to the simulator backend; remove them.");
}
