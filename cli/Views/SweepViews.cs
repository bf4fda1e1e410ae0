using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Views;

/// <summary>Sweeps and their costs as a person reads them.</summary>
internal static class SweepViews
{
    public static string Cost(SweepCost cost)
    {
        var jobs = cost.Jobs == 1 ? "1 job" : $"{cost.Jobs} jobs";
        var price = cost.Usd is { } usd ? $", USD {usd:N2}" : "";
        return $"{cost.Circuits} circuits in {jobs}, {cost.Executions:N0} executions, "
            + $"about {cost.Seconds:N0} s of machine time{price}";
    }

    public static string Stage(SweepReport sweep)
    {
        var note = sweep.Jobs.FirstOrDefault(job => job.Note is not null)?.Note;
        return note is null || sweep.Finished ? Json.Name(sweep.Status) : note;
    }

    public static void Quote(Terminal terminal, SweepQuote quote)
    {
        var shots = quote.SharedShots is true ? $"Multiples of {quote.Shots}" : $"{quote.Shots}";
        terminal.Line(
            $"{shots} shots a setting on {quote.Groups} groups in {quote.Rounds} rounds: {Cost(quote.Cost)}."
        );
        terminal.Table(["protocol", "circuits", "executions", "seconds"], quote.ByProtocol, entry =>
            [entry.Key, $"{entry.Value.Circuits}", $"{entry.Value.Executions:N0}", $"{entry.Value.Seconds:N1}"]
        );
        if (quote.Forecast is { } forecast)
            Forecast(terminal, forecast);
        if (quote.PricedFromJobs is { } jobs)
            terminal.Line($"The price follows the device's own charges, from {jobs} of its jobs.");
        if (quote.Budget is not { } budget)
            return;
        if (budget.Tight is true)
            terminal.Line(TightFit(budget));
        else if (budget.Fits)
            terminal.Line($"It fits: the budget allows {budget.AllowedSeconds:0.#} s now.");
        else
            terminal.Line(quote.OverBudget().Message);
    }

    /// <summary>Where a sweep will give less than was asked of it.</summary>
    public static IEnumerable<string> Shortfalls(SweepForecast? forecast)
    {
        foreach (var warning in forecast?.Warnings ?? [])
            yield return $"warning ({warning.Code}): {warning.Message}";
        if (forecast?.QubitsMissingPrecision is { Count: > 0 } qubits)
            yield return $"The precision is the median qubit's. These will miss it: {string.Join(", ", qubits)}.";
    }

    public static void Sweeps(Terminal terminal, IEnumerable<Sweep> sweeps) =>
        terminal.Table(["sweep", "status", "protocols", "shots", "seconds"], sweeps, SweepRow);

    public static void Sweep(Terminal terminal, SweepReport sweep)
    {
        var progress = sweep.Progress;
        terminal.Line($"Sweep {sweep.Id} of {sweep.Device}: {Json.Name(sweep.Status)}");
        terminal.Line(
            $"{progress.CircuitsDone} of {progress.Circuits} circuits run, "
                + $"{progress.GroupsFitted} of {progress.Groups} groups fitted"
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

    private static void Forecast(Terminal terminal, SweepForecast forecast)
    {
        string[] headings = ["protocol", "standard error of", "median qubit", "worst qubit", "gate noise"];
        terminal.Table(headings, forecast.Precision, entry => PrecisionRow(entry.Key, entry.Value));
        foreach (var shortfall in Shortfalls(forecast))
            terminal.Line(shortfall);
    }

    private static string[] PrecisionRow(string protocol, ExpectedPrecision expected) =>
        [protocol, expected.Of, $"{expected.Median:F5}", $"{expected.Worst:F5}", $"{expected.GateNoise:F5}"];

    private static string[] SweepRow(Sweep sweep) =>
        [
            sweep.Id,
            Json.Name(sweep.Status),
            string.Join(',', sweep.Protocols),
            $"{sweep.Shots}",
            $"{sweep.Cost.Seconds:F1}",
        ];

    private static string TightFit(BudgetQuote budget)
    {
        var advice = budget switch
        {
            { ShotsThatFit: { } shots } => $"Shots at {shots} leave room.",
            { SecondsThatFit: { } seconds } => $"Seconds at {seconds} leave room.",
            _ => "Raise the budget for room.",
        };
        return $"It barely fits the {budget.AllowedSeconds:0.#} s allowed now, so a job may be stopped at its cap. "
            + advice;
    }
}
