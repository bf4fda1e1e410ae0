using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Views;

/// <summary>Results as a person reads them.</summary>
internal static class PipelineViews
{
    private static readonly string[] QubitHeadings =
    [
        "spam0",
        "spam1",
        "preparation",
        "95% interval",
        "readout0",
        "readout1",
        "status",
    ];

    public static string Time(DateTimeOffset? time) =>
        time is { } known ? $"{known.UtcDateTime:yyyy-MM-ddTHH:mm:ssZ}" : "an unknown time";

    /// <summary>A star marks a value that was moved to the edge of its physical range.</summary>
    public static string Estimate(Estimate? estimate) =>
        estimate is null
            ? "-"
            : $"{estimate.Value:F4}{(estimate.StdError is { } error ? $" ±{Math.Max(error, 1e-4):F4}" : "")}{(estimate.AtBoundary ? "*" : "")}";

    public static string Cost(SweepCost cost) =>
        $"{cost.Circuits} circuits in {cost.Jobs} job{(cost.Jobs == 1 ? "" : "s")}, {cost.Executions:N0} executions, about {cost.Seconds:N0} s of machine time"
        + (cost.Usd is { } usd ? $", USD {usd:N2}" : "");

    public static string Stage(SweepReport sweep) =>
        sweep.Jobs.Select(job => job.Note).OfType<string>().FirstOrDefault() is { } note && !sweep.Finished
            ? note
            : Json.Name(sweep.Status);

    public static void Devices(Terminal terminal, IEnumerable<RegisteredDevice> devices) =>
        terminal.Table(
            ["device", "backend", "qubits", "couplers", "gate", "schedules"],
            devices.Select(device =>
                new[]
                {
                    device.Name,
                    device.Backend,
                    $"{device.QubitCount}",
                    $"{device.Couplings.DistinctBy(Edge.Of).Count()}",
                    device.TwoQubitGate is { } gate ? Json.Name(gate) : "-",
                    $"{device.Schedules?.Count ?? 0}",
                }
            )
        );

    public static void Device(Terminal terminal, RegisteredDevice device, IEnumerable<ScheduleStatus> schedules)
    {
        Devices(terminal, [device]);
        terminal.Line($"Couplings: {Pairs(device.Couplings)}");
        if (device.BrokenCouplings is [_, ..] couplings)
            terminal.Line($"Broken couplings: {Pairs(couplings)}");
        if (device.BrokenQubits is [_, ..] qubits)
            terminal.Line($"Broken qubits: {string.Join(' ', qubits)}");
        if (device.Budget is { } budget)
        {
            terminal.Line(
                $"Budget: {budget.SecondsPerSweep?.ToString("0.#", null) ?? "any"} s a sweep, {budget.SecondsPerPeriod?.ToString("0.#", null) ?? "any"} s in {budget.PeriodDays} days"
            );
        }

        foreach (var (schedule, _, due, refusal) in schedules)
        {
            terminal.Line(
                $"Schedule {schedule.Cron}: {(schedule.Import is true ? "import" : string.Join(", ", schedule.Protocols))}, due at {Time(due)}{(refusal is null ? "" : $". Last refused: {refusal}")}"
            );
        }
    }

    public static void Quote(Terminal terminal, SweepQuote quote)
    {
        terminal.Line(
            $"{quote.Shots} shots a setting on {quote.Groups} groups in {quote.Rounds} rounds: {Cost(quote.Cost)}."
        );
        terminal.Table(
            ["protocol", "circuits", "executions", "seconds"],
            quote.ByProtocol.Select(entry =>
                new[]
                {
                    entry.Key,
                    $"{entry.Value.Circuits}",
                    $"{entry.Value.Executions:N0}",
                    $"{entry.Value.Seconds:N1}",
                }
            )
        );
        if (quote.Budget is { } budget)
        {
            terminal.Line(
                budget.Fits
                    ? $"It fits: the budget allows {budget.AllowedSeconds:0.#} s now."
                    : quote.OverBudget().Message
            );
        }
    }

    public static void Sweeps(Terminal terminal, IEnumerable<Sweep> sweeps) =>
        terminal.Table(
            ["sweep", "status", "protocols", "shots", "seconds"],
            sweeps.Select(sweep =>
                new[]
                {
                    sweep.Id,
                    Json.Name(sweep.Status),
                    string.Join(',', sweep.Protocols),
                    $"{sweep.Shots}",
                    $"{sweep.Cost.Seconds:F1}",
                }
            )
        );

    public static void Sweep(Terminal terminal, SweepReport sweep)
    {
        var progress = sweep.Progress;
        terminal.Line($"Sweep {sweep.Id} of {sweep.Device}: {Json.Name(sweep.Status)}");
        terminal.Line(
            $"{progress.CircuitsDone} of {progress.Circuits} circuits run, {progress.GroupsFitted} of {progress.Groups} groups fitted"
        );
        if (sweep.CalibrationId is { } id)
            terminal.Line($"Calibration: {id}");
        if (sweep.ChargedSeconds is { } charged)
            terminal.Line($"Charged: {charged:0.#} s");
        if (sweep.Error is { } error)
            terminal.Line(error);
        foreach (var job in sweep.Jobs.Where(job => job.Note is not null))
            terminal.Line($"Job {job.Index}: {job.Note}");
        foreach (var letter in sweep.DeadLetters)
            terminal.Line($"Dead letter on {letter.Queue}: {letter.Cause}");
    }

    public static void Calibrations(Terminal terminal, IEnumerable<CalibrationEntry> entries) =>
        terminal.Table(
            ["calibration", "measured", "source"],
            entries.Select(entry =>
                new[] { entry.Id, Time(entry.MeasuredAt), entry.SweepId is null ? "import" : "sweep" }
            )
        );

    public static void Calibration(Terminal terminal, Calibration calibration)
    {
        terminal.Line(
            $"Calibration {calibration.Id} of {calibration.Device}, measured at {Time(calibration.MeasuredAt)}"
        );
        terminal.Table(
            ["qubit", .. QubitHeadings],
            calibration.Qubits.Select(qubit => QubitRow($"{qubit.Qubit}", qubit, calibration.MeasuredAt))
        );
        if (
            calibration.Qubits.Any(qubit =>
                new[] { qubit.Spam0, qubit.Spam1, qubit.Preparation, qubit.Readout0, qubit.Readout1 }.Any(value =>
                    value is { AtBoundary: true }
                )
            )
        )
        {
            terminal.Line("* At the edge of its physical range.");
        }

        if (calibration.Couplers?.Where(coupler => coupler.Status == CouplerStatus.Broken).ToList() is [_, ..] broken)
            terminal.Line($"Broken couplers: {Pairs(broken.Select(coupler => coupler.Qubits))}");
        ProtocolViews.All(terminal, calibration);
    }

    public static void History(Terminal terminal, IEnumerable<QubitCalibration> readings) =>
        terminal.Table(
            ["measured", .. QubitHeadings],
            readings.Select(qubit => QubitRow(Time(qubit.MeasuredAt), qubit, qubit.MeasuredAt))
        );

    public static void Alerts(Terminal terminal, IReadOnlyList<Alert> alerts)
    {
        if (alerts.Count == 0)
            terminal.Line("No alerts.");
        foreach (var alert in alerts)
        {
            terminal.Line(
                $"{Time(alert.MeasuredAt)} {alert.Device} {Json.Name(alert.Status)} {Json.Name(alert.Severity)} {Json.Name(alert.Kind)}: {alert.Message} {alert.Resolution}".TrimEnd()
            );
        }
    }

    private static string Pairs(IEnumerable<IReadOnlyList<int>> pairs) =>
        string.Join(' ', pairs.Select(pair => string.Join('-', pair)));

    private static string[] QubitRow(string label, QubitCalibration qubit, DateTimeOffset? current) =>
        [
            label,
            Estimate(qubit.Spam0),
            Estimate(qubit.Spam1),
            Estimate(qubit.Preparation),
            qubit.Preparation is { Lower: { } lower, Upper: { } upper } ? $"{lower:F4}-{upper:F4}" : "-",
            Estimate(qubit.Readout0),
            Estimate(qubit.Readout1),
            Json.Name(qubit.Status)
                + (qubit.Reason is null ? "" : $": {qubit.Reason}")
                + (qubit.MeasuredAt == current ? "" : $" (from {Time(qubit.MeasuredAt)})"),
        ];
}
