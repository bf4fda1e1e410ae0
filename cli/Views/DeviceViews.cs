using System.Text.Json;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Scheduling;

namespace SpamPipeline.Cli.Views;

/// <summary>Devices as a person reads them.</summary>
internal static class DeviceViews
{
    private const int LongestShownValue = 60;

    public static void Devices(Terminal terminal, IEnumerable<DeviceDefinition> devices) =>
        terminal.Table(["device", "backend", "qubits", "couplers", "gate", "schedules"], devices, DeviceRow);

    public static void Device(Terminal terminal, DeviceDefinition device, IEnumerable<ScheduleStatus> schedules)
    {
        Devices(terminal, [device]);
        if (device.Ibm is { } ibm)
            terminal.Line($"IBM: {ibm.Backend}, through the {Json.Name(ibm.Program ?? IbmProgram.Sampler)} program");
        terminal.Line($"Couplings: {Cells.Pairs(device.Couplings)}");
        if (device.BrokenCouplings is [_, ..] couplings)
            terminal.Line($"Broken couplings: {Cells.Pairs(couplings)}");
        if (device.BrokenQubits is [_, ..] qubits)
            terminal.Line($"Broken qubits: {string.Join(' ', qubits)}");
        if (device.UncalibratedQubits is [_, ..] uncalibrated)
            terminal.Line($"Qubits with uncalibrated gates: {string.Join(' ', uncalibrated)}");
        if (device.Budget is { } budget)
        {
            var perSweep = Allowance(budget.SecondsPerSweep);
            var perPeriod = Allowance(budget.SecondsPerPeriod);
            terminal.Line($"Budget: {perSweep} s a sweep, {perPeriod} s in {budget.PeriodDays} days");
        }

        foreach (var status in schedules)
            terminal.Line(ScheduleLine(status));
    }

    public static void Added(Terminal terminal, DeviceDefinition device)
    {
        Devices(terminal, [device]);
        if (device.Changes is not { } changes)
            return;
        var outcome = changes.Count == 0 ? "Nothing changed." : "What changed:";
        terminal.Note($"Replaced its earlier definition, and kept its sweeps and calibrations. {outcome}");
        foreach (var change in changes)
            terminal.Note($"  {change.Field}: {Shown(change.Before)} -> {Shown(change.After)}");
    }

    private static string Shown(JsonElement? value)
    {
        var text = value?.ToString() ?? "none";
        return text.Length <= LongestShownValue ? text : text[..LongestShownValue] + "...";
    }

    private static string[] DeviceRow(DeviceDefinition device) =>
        [
            device.Name,
            device.Backend,
            $"{device.QubitCount}",
            $"{device.Couplings.DistinctBy(Edge.Of).Count()}",
            GateNames(device),
            $"{device.Schedules?.Count ?? 0}",
        ];

    private static string Allowance(double? seconds) => seconds is null ? "any" : $"{seconds:0.#}";

    private static string ScheduleLine(ScheduleStatus status)
    {
        var schedule = status.Schedule;
        var work = schedule.Import is true ? "import" : string.Join(", ", schedule.Protocols);
        var refusal = status.Refusal is null ? "" : $". Last refused: {status.Refusal}";
        return $"Schedule {schedule.Cron}: {work}, due at {Cells.Time(status.DueAt)}{refusal}";
    }

    private static string GateNames(DeviceDefinition device)
    {
        if (device.CouplingGates is { } mixed)
            return string.Join('+', mixed.Distinct().Select(gate => Json.Name(gate)));
        return device.TwoQubitGate is { } only ? Json.Name(only) : Cells.Absent;
    }
}
