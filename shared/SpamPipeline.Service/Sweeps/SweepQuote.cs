using Microsoft.AspNetCore.Http;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

/// <summary>How a sweep stands against its device's budget.</summary>
/// <param name="AllowedSeconds">The most that a sweep may take now.</param>
/// <param name="Fits">Whether this one does.</param>
/// <param name="ShotsThatFit">
/// If it does not or is tight, about the most shots that fit with room to overrun; absent if there are none.
/// </param>
/// <param name="Tight">Set if it fits so narrowly that a job which overruns a little is stopped at its cap.</param>
internal sealed record BudgetQuote(double AllowedSeconds, bool Fits, long? ShotsThatFit, bool? Tight = null)
{
    /// <summary>In place of the shots, for a sweep whose shots are shared unevenly.</summary>
    public double? SecondsThatFit { get; init; }

    /// <summary>The setting with which the sweep would fit, in words.</summary>
    internal string? Remedy =>
        this switch
        {
            { ShotsThatFit: { } shots } => $"shots at {shots}",
            { SecondsThatFit: { } seconds } => FormattableString.Invariant($"seconds at {seconds}"),
            _ => null,
        };

    internal string Advice =>
        Remedy is null
            ? "No number of shots fits; wait for the period to roll on, or raise the budget."
            : $"It would fit with {Remedy}, or ask for fewer protocols.";
}

/// <summary>What a sweep would do and cost. Each protocol is priced at what it adds to those before it.</summary>
internal sealed record SweepQuote(
    string Device,
    IReadOnlyList<string> Protocols,
    long Shots,
    int Groups,
    int Rounds,
    SweepCost Cost,
    IReadOnlyDictionary<string, SweepCost> ByProtocol,
    BudgetQuote? Budget
)
{
    private const int DecimalsOfSeconds = 3;

    // The room that a job needs above its estimate, where the budget sets its cost cap.
    private const double RoomFactor = 1.2;
    private const double RoomSecondsPerJob = 1;

    /// <summary>How many of the device's charged jobs the price rests on; absent if it is the usual one.</summary>
    public int? PricedFromJobs { get; init; }

    public SweepForecast? Forecast { get; init; }

    /// <summary>Set if some circuits are repeated, so that their settings get a multiple of the shots.</summary>
    public bool? SharedShots { get; init; }

    public static SweepCost Price(SweepPlan plan)
    {
        var cost = SweepCost.Of(plan.Device, plan.Settings, plan.Groups, plan.Limits, plan.Tariff);
        return cost.At(plan.Device.UsdPerSecond);
    }

    /// <summary>Whether a sweep fits into some seconds, with room for its jobs to overrun.</summary>
    public static bool FitsWell(SweepPlan plan, double seconds) => SecondsWithRoom(plan, Price(plan)) <= seconds;

    public static SweepQuote Of(SweepPlan plan, double? allowed)
    {
        var names = plan.ProtocolNames;
        var byProtocol = new Dictionary<string, SweepCost>();
        var total = new SweepCost(0, 0, 0, 0);
        foreach (var (index, name) in names.Index())
        {
            var settingsSoFar = plan.Settings with { Protocols = names[..(index + 1)] };
            var costSoFar = Price(plan with { Settings = settingsSoFar });
            byProtocol[name] = Increase(total, costSoFar).At(plan.Device.UsdPerSecond);
            total = costSoFar;
        }

        var rounds = plan.Groups.Max(group => group.Round) + 1;
        var budget = allowed is null ? null : AgainstBudget(plan, total, allowed.Value);
        return new SweepQuote(
            plan.Device.Name,
            names,
            plan.Settings.Shots,
            plan.Groups.Count,
            rounds,
            total,
            byProtocol,
            budget
        )
        {
            PricedFromJobs = plan.Tariff is { ChargedJobs: > 0 and var jobs } ? jobs : null,
            Forecast = plan.Forecast,
            SharedShots = plan.SharesShots ? true : null,
        };
    }

    public RefusedException OverBudget()
    {
        var price = Cost.Usd is { } usd ? FormattableString.Invariant($" (USD {usd:F2})") : "";
        var needed = FormattableString.Invariant($"{Cost.Seconds:0.#} s of machine time{price}");
        var allowed = FormattableString.Invariant($"{Budget!.AllowedSeconds:0.#} s");
        return new RefusedException(
            StatusCodes.Status422UnprocessableEntity,
            $"The sweep would take {needed}, and the device's budget allows {allowed} now. {Budget.Advice}"
        );
    }

    private static SweepCost Increase(SweepCost before, SweepCost after) =>
        new(
            after.Jobs - before.Jobs,
            after.Circuits - before.Circuits,
            after.Executions - before.Executions,
            Math.Round(after.Seconds - before.Seconds, DecimalsOfSeconds)
        );

    private static BudgetQuote AgainstBudget(SweepPlan plan, SweepCost cost, double allowedSeconds)
    {
        if (SecondsWithRoom(plan, cost) <= allowedSeconds)
            return new BudgetQuote(allowedSeconds, Fits: true, ShotsThatFit: null);
        var fits = cost.Seconds <= allowedSeconds;
        var shots = ShotsWithin(plan, allowedSeconds);
        var quote = new BudgetQuote(allowedSeconds, fits, shots, Tight: fits ? true : null);
        if (!plan.SharesShots || shots is null)
            return quote;

        // Asking for these shots would give an even sweep, at another price.
        var smaller = Price(plan with { Settings = plan.Settings with { Shots = shots.Value } });
        return quote with { ShotsThatFit = null, SecondsThatFit = smaller.Seconds };
    }

    /// <summary>A job that is stopped at its cap is paid for and gives nothing.</summary>
    private static double SecondsWithRoom(SweepPlan plan, SweepCost cost)
    {
        var hasCaps = plan.Limits.MostSeconds is not null;
        return hasCaps ? RoomFactor * cost.Seconds + RoomSecondsPerJob * cost.Jobs : cost.Seconds;
    }

    /// <summary>Bisects for the most shots that fit, in steps of the least that a sweep may have.</summary>
    private static long? ShotsWithin(SweepPlan plan, double seconds)
    {
        var stepsThatFit = 0L;
        var tooManySteps = plan.Settings.Shots / SweepSettings.LeastShots + 1;
        while (tooManySteps - stepsThatFit > 1)
        {
            var steps = (stepsThatFit + tooManySteps) / 2;
            var settings = plan.Settings with { Shots = steps * SweepSettings.LeastShots };
            if (SecondsWithRoom(plan, Price(plan with { Settings = settings })) <= seconds)
                stepsThatFit = steps;
            else
                tooManySteps = steps;
        }

        return stepsThatFit == 0 ? null : stepsThatFit * SweepSettings.LeastShots;
    }
}
