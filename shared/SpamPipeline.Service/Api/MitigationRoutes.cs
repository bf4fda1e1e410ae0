namespace SpamPipeline.Service;

internal sealed class MitigationRoutes(MitigationService mitigation) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("POST", "mitigate", async call => ApiReply.Ok(await mitigation.MitigateAsync(call.Read<MitigationRequest>()))),
    ];
}
