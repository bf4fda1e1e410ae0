using System.Text.Json.Serialization;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Service.Devices;

/// <summary>A device as the service keeps it: its layout, and how and when to reach it.</summary>
internal sealed record RegisteredDevice : Device
{
    private string? _backend;

    public RegisteredDevice() { }

    public RegisteredDevice(Device layout)
        : base(layout) { }

    [JsonPropertyOrder(-2)]
    public string Name { get; init; } = "";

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

    public double? UsdPerSecond { get; init; }

    public DateTimeOffset? CreatedAt { get; init; }

    /// <summary>When its definition last changed. Schedules count from then.</summary>
    public DateTimeOffset? UpdatedAt { get; init; }

    public Retention? Retention { get; init; }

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

    /// <summary>This device's own settings on another layout.</summary>
    public RegisteredDevice On(Device layout) =>
        new(layout)
        {
            Name = Name,
            _backend = _backend,
            Schedules = Schedules,
            Ibm = Ibm,
            Budget = Budget,
            Drift = Drift,
            Retention = Retention,
            UsdPerSecond = UsdPerSecond,
            CreatedAt = CreatedAt,
            UpdatedAt = UpdatedAt,
        };

    public void CheckPrice() => SweepCost.CheckPrice(UsdPerSecond);

    public void CheckSchedules()
    {
        Require.NoNulls(Schedules, "schedules");
        foreach (var schedule in Schedules ?? [])
        {
            schedule.CheckCron();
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
