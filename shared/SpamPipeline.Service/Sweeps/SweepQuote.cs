using Microsoft.AspNetCore.Http;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

/// <summary>How a sweep stands against its device's budget.</summary>
/// <param name="AllowedSeconds">The most that a sweep may take now.</param>
/// <param name="Fits">Whether this one does.</param>
/// <param name="ShotsThatFit">If not, about the most shots with which it would; absent if there are none.</param>
internal sealed record BudgetQuote(double AllowedSeconds, bool Fits, long? ShotsThatFit)
{
    internal string Advice =>
        ShotsThatFit is { } shots
            ? $"It would fit with shots at {shots}, or ask for fewer protocols."
            : "No number of shots fits; wait for the period to roll on, or raise the budget.";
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

    public static SweepCost Price(SweepPlan plan, JobLimits limits) =>
        SweepCost.Of(plan.Device, plan.Settings, plan.Groups, limits).At(plan.Device.UsdPerSecond);

    public static SweepQuote Of(SweepPlan plan, JobLimits limits, double? allowed)
    {
        var names = plan.ProtocolNames;
        var byProtocol = new Dictionary<string, SweepCost>();
        var total = new SweepCost(0, 0, 0, 0);
        foreach (var (index, name) in names.Index())
        {
            var settingsSoFar = plan.Settings with { Protocols = names[..(index + 1)] };
            var costSoFar = Price(plan with { Settings = settingsSoFar }, limits);
            byProtocol[name] = Increase(total, costSoFar).At(plan.Device.UsdPerSecond);
            total = costSoFar;
        }

        var rounds = plan.Groups.Max(group => group.Round) + 1;
        var budget = allowed is null ? null : AgainstBudget(plan, limits, total, allowed.Value);
        return new SweepQuote(
            plan.Device.Name,
            names,
            plan.Settings.Shots,
            plan.Groups.Count,
            rounds,
            total,
            byProtocol,
            budget
        );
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

    private static BudgetQuote AgainstBudget(SweepPlan plan, JobLimits limits, SweepCost cost, double allowedSeconds)
    {
        var fits = cost.Seconds <= allowedSeconds;
        return new BudgetQuote(allowedSeconds, fits, fits ? null : ShotsWithin(plan, limits, allowedSeconds));
    }

    /// <summary>Bisects for the most shots that fit, in steps of the least that a sweep may have.</summary>
    private static long? ShotsWithin(SweepPlan plan, JobLimits limits, double seconds)
    {
        var stepsThatFit = 0L;
        var tooManySteps = plan.Settings.Shots / SweepSettings.LeastShots + 1;
        while (tooManySteps - stepsThatFit > 1)
        {
            var steps = (stepsThatFit + tooManySteps) / 2;
            var settings = plan.Settings with { Shots = steps * SweepSettings.LeastShots };
            if (Price(plan with { Settings = settings }, limits).Seconds <= seconds)
                stepsThatFit = steps;
            else
                tooManySteps = steps;
        }

        return stepsThatFit == 0 ? null : stepsThatFit * SweepSettings.LeastShots;
    }
}
