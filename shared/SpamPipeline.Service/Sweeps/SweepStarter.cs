using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Sweeps;

internal sealed record SweepRequest : SweepSettings
{
    /// <summary>Only price the sweep.</summary>
    public bool DryRun { get; init; }
}

/// <summary>Plans, prices and starts sweeps.</summary>
internal sealed class SweepStarter(
    DeviceRegistry devices,
    CalibrationStore calibrations,
    SweepStore sweeps,
    Budgets budgets,
    ChargeRecord charges,
    BackendCatalog backends,
    IMessageQueue queue,
    TimeProvider clock
)
{
    /// <summary>Leaves a sweep that is cut down to its cap room to overrun.</summary>
    private const double ShareOfCap = 0.75;

    public async Task<SweepQuote> QuoteAsync(string device, SweepSettings settings)
    {
        var plan = await PlanAsync(id: "", device, settings);
        return SweepQuote.Of(plan, await budgets.AllowedAsync(plan.Device));
    }

    /// <summary>Starts a sweep. Starting a given id again only sends its first messages again.</summary>
    public async Task<Sweep> StartAsync(string device, SweepSettings settings, string? id = null)
    {
        id ??= Keys.Id(clock.GetUtcNow(), Guid.NewGuid().ToString());
        var sweep = await sweeps.FindAsync(id) ?? await CreateAsync(await PlanAsync(id, device, settings));
        var plan = await sweeps.PlanAsync(id);
        await queue.SendAsync(new StageMessage(id).ToEach(Queues.PairCircuits, plan.Groups.Count));
        return sweep;
    }

    private async Task<Sweep> CreateAsync(SweepPlan plan)
    {
        var cost = SweepQuote.Price(plan);
        var allowed = await budgets.BookAsync(plan.Device, plan.Id, cost.Seconds);
        if (allowed < cost.Seconds)
            throw SweepQuote.Of(plan, allowed).OverBudget();
        await devices.KeepLayoutAsync(plan.Device);
        var sweep = new Sweep
        {
            Id = plan.Id,
            Device = plan.Device.Name,
            Protocols = plan.ProtocolNames,
            Shots = plan.Settings.Shots,
            Seed = plan.Settings.Seed!.Value,
            Cost = cost,
            CreatedAt = plan.PlannedAt,
            Forecast = plan.Forecast,
        };
        var created = await sweeps.CreateAsync(sweep, plan with { BudgetHeadroom = allowed / cost.Seconds });

        // A deletion that did not see this sweep has removed the device by now, and no job may be paid for.
        if (await devices.ExistsAsync(DeviceKey.Of(plan.Device)))
            return created;
        await sweeps.RemoveAllAsync(DeviceKey.Of(plan.Device));
        await budgets.SettleAsync(plan.Device, plan.Id, seconds: 0);
        throw DeviceRegistry.Unknown(plan.Device.Name);
    }

    private async Task<SweepPlan> PlanAsync(string id, string name, SweepSettings settings)
    {
        var device = await devices.GetAsync(name);
        device = await backends[device.Backend].ResolveAsync(device);
        var latest = await calibrations.FindAsync(name);
        var tariff = await charges.TariffAsync(device);
        var limits = backends[device.Backend].Limits;
        var sizing = new SweepSizing(device, latest, limits, tariff);

        SweepPlan Sized(SweepSettings asked)
        {
            // A seed that follows from the id is the same for two starters that race with one id.
            var (settled, groups, forecast) = sizing.Settle(asked, defaultSeed: Seeds.Stream(0, id).Next());
            return new SweepPlan(id, device, settled, groups, clock.GetUtcNow())
            {
                Tariff = tariff,
                Limits = limits,
                Forecast = forecast,
            };
        }

        var plan = Sized(settings);
        if (CapOfDefaultSweep(device, settings) is not { } cap || SweepQuote.FitsWell(plan, cap))
            return plan;
        var seconds = ShareOfCap * cap;
        var smallest = SweepQuote.Price(Sized(settings with { Shots = SweepSettings.LeastShots }));
        return smallest.Seconds < seconds ? Sized(settings with { Seconds = seconds }) : plan;
    }

    /// <summary>
    /// An IBM machine has a budget that nobody chose, so a sweep whose size nobody chose must fit it.
    /// </summary>
    private static double? CapOfDefaultSweep(DeviceDefinition device, SweepSettings settings)
    {
        var isUnsized = settings is { GivenShots: null, Precision: null, Seconds: null };
        var runsDefault = settings.For(device).Protocols.SequenceEqual(new SweepSettings().For(device).Protocols);
        return device.Backend == BackendNames.Ibm && isUnsized && runsDefault ? device.Budget?.SecondsPerSweep : null;
    }
}
