using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;

namespace SpamPipeline.Service.Sweeps;

/// <summary>How a sweep stands against its device's budget.</summary>
/// <param name="AllowedSeconds">The most that a sweep may take now.</param>
/// <param name="Fits">Whether this one does.</param>
/// <param name="ShotsThatFit">If not, about the most shots with which it would; absent if there are none.</param>
internal sealed record BudgetQuote(double AllowedSeconds, bool Fits, long? ShotsThatFit);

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
    public static SweepCost Price(SweepPlan plan, JobLimits limits) =>
        SweepCost.Of(plan.Device, plan.Settings, plan.Groups, limits).At(plan.Device.UsdPerSecond);

    public static SweepQuote Of(SweepPlan plan, JobLimits limits, double? allowed)
    {
        var (names, byProtocol, total) = (
            plan.ProtocolNames,
            new Dictionary<string, SweepCost>(),
            new SweepCost(0, 0, 0, 0)
        );
        foreach (var (index, name) in names.Index())
        {
            var (before, own) = (
                total,
                total = Price(plan with { Settings = plan.Settings with { Protocols = names[..(index + 1)] } }, limits)
            );
            byProtocol[name] = new SweepCost(
                own.Jobs - before.Jobs,
                own.Circuits - before.Circuits,
                own.Executions - before.Executions,
                Math.Round(own.Seconds - before.Seconds, 3)
            ).At(plan.Device.UsdPerSecond);
        }

        var budget = allowed is { } most
            ? new BudgetQuote(
                most,
                total.Seconds <= most,
                total.Seconds <= most ? null : ShotsWithin(plan, limits, most)
            )
            : null;
        return new SweepQuote(
            plan.Device.Name,
            names,
            plan.Settings.Shots,
            plan.Groups.Count,
            plan.Groups.Max(group => group.Round) + 1,
            total,
            byProtocol,
            budget
        );
    }

    public RefusedException OverBudget() =>
        new(
            422,
            FormattableString.Invariant(
                $"The sweep would take {Cost.Seconds:0.#} s of machine time{(Cost.Usd is { } usd ? FormattableString.Invariant($" (USD {usd:F2})") : "")}, and the device's budget allows {Budget!.AllowedSeconds:0.#} s now. "
            )
                + (
                    Budget.ShotsThatFit is { } shots
                        ? $"It would fit with shots at {shots}, or ask for fewer protocols."
                        : "No number of shots fits; wait for the period to roll on, or raise the budget."
                )
        );

    private static long? ShotsWithin(SweepPlan plan, JobLimits limits, double seconds)
    {
        long Shots(long steps) => steps * SweepSettings.LeastShots;
        var (fits, tooMany) = (0L, plan.Settings.Shots / SweepSettings.LeastShots + 1);
        while (tooMany - fits > 1)
        {
            var middle = (fits + tooMany) / 2;
            (fits, tooMany) =
                Price(plan with { Settings = plan.Settings with { Shots = Shots(middle) } }, limits).Seconds <= seconds
                    ? (middle, tooMany)
                    : (fits, middle);
        }

        return fits == 0 ? null : Shots(fits);
    }
}
