namespace SpamPipeline.Service;

internal sealed record SweepRequest : SweepSettings
{
    /// <summary>Only price the sweep.</summary>
    public bool DryRun { get; init; }
}

/// <summary>What a sweep would do and cost.</summary>
internal sealed record SweepQuote(string Device, IReadOnlyList<string> Protocols, long Shots, int Groups, int Rounds, SweepCost Cost);

/// <summary>Plans, prices and starts sweeps.</summary>
internal sealed class SweepStarter(DeviceRegistry devices, CalibrationStore calibrations, SweepStore sweeps, Backends backends, IMessageQueue queue, TimeProvider clock)
{
    public async Task<SweepQuote> QuoteAsync(string device, SweepSettings settings) => Quote(await PlanAsync("", device, settings));

    /// <summary>Starts a sweep. Starting a given id again only sends its first messages again.</summary>
    public async Task<Sweep> StartAsync(string device, SweepSettings settings, string? id = null)
    {
        var now = clock.GetUtcNow();
        id ??= Keys.Id(now, Guid.NewGuid().ToString());
        var sweep = await sweeps.FindAsync(id);
        if (sweep is null)
        {
            var plan = await PlanAsync(id, device, settings);
            var quote = Quote(plan);
            sweep = await sweeps.CreateAsync(
                new Sweep { Id = id, Device = device, Protocols = quote.Protocols, Shots = quote.Shots, Seed = plan.Settings.Seed!.Value, Cost = quote.Cost, CreatedAt = now },
                plan);
        }

        await queue.SendAsync(new StageMessage(id).ToEach(Queues.PairCircuits, (await sweeps.PlanAsync(id)).Groups.Count));
        return sweep;
    }

    private async Task<SweepPlan> PlanAsync(string id, string name, SweepSettings settings)
    {
        var device = await devices.GetAsync(name);
        settings.Check(device);
        device = await backends[device.Backend].ResolveAsync(device);

        // A seed that follows from the id is the same for two starters that race with one id.
        settings = settings with { Seed = settings.Seed ?? Seeds.Stream(0, id).Next() };
        return new SweepPlan(id, device, settings, SweepPlanner.Plan(device, settings, await calibrations.FindAsync(name)));
    }

    private SweepQuote Quote(SweepPlan plan) => new(
        plan.Device.Name,
        [.. Protocols.Select(plan.Settings.Protocols).Select(protocol => protocol.Name)],
        plan.Settings.Shots,
        plan.Groups.Count,
        plan.Groups.Max(group => group.Round) + 1,
        SweepCost.Of(plan.Device, plan.Settings, plan.Groups, backends[plan.Device.Backend].Limits).At(plan.Device.UsdPerSecond));
}
