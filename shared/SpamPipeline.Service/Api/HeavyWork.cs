using Microsoft.AspNetCore.Http;

namespace SpamPipeline.Service.Api;

/// <summary>The size of each lane. Work without a lane runs at once, on its request's thread.</summary>
internal sealed record LoadLimits(LaneSize? Analyses, LaneSize? Bulk)
{
    /// <summary>Bulk work is mostly short, and partly waits for the store, so more of it is let in.</summary>
    public static LoadLimits Default { get; } =
        new(
            Analyses: new LaneSize(Running: Math.Max(2, Environment.ProcessorCount), Waiting: 16),
            Bulk: new LaneSize(Running: Math.Max(4, Environment.ProcessorCount), Waiting: 256)
        );

    public static LoadLimits Off { get; } = new(Analyses: null, Bulk: null);
}

/// <summary>Sends each request to the lane for its weight, so that heavy ones do not hold up light ones.</summary>
internal sealed class HeavyWork(LoadLimits limits) : IDisposable
{
    private readonly Lane? _analyses = limits.Analyses is { } size ? new Lane(size) : null;
    private readonly Lane? _bulk = limits.Bulk is { } size ? new Lane(size) : null;

    public Task<ApiReply> HandleAsync(Route route, ApiCall call, CancellationToken clientLeft)
    {
        if (LaneFor(RequestWeight.Of(route.Weight, call.Body)) is not { } lane)
            return route.Handle(call);

        // Work that writes is finished once it has begun, so that nothing is left half stored.
        var stopWork = StoresNothing(route) ? clientLeft : CancellationToken.None;
        return lane.RunAsync(() => route.Handle(call), call.Body.Length, clientLeft, stopWork);
    }

    public void Dispose()
    {
        _analyses?.Dispose();
        _bulk?.Dispose();
    }

    private static bool StoresNothing(Route route) => route.Needs < Access.Operate || HttpMethods.IsGet(route.Method);

    private Lane? LaneFor(Weight weight) =>
        weight switch
        {
            Weight.Analysis => _analyses,
            Weight.Bulk => _bulk,
            _ => null,
        };
}
