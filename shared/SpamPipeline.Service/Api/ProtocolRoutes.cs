using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Service.Api;

/// <summary>A protocol that a sweep can name.</summary>
/// <param name="Name">Its name in a sweep's protocols.</param>
/// <param name="Summary">What it measures.</param>
/// <param name="IsDefault">Whether a sweep that names none runs it.</param>
internal sealed record ProtocolEntry(string Name, string Summary, bool IsDefault);

internal sealed class ProtocolRoutes : IRoutes
{
    public IEnumerable<Route> Routes => [new("GET", "protocols", ListAsync)];

    private static Task<ApiReply> ListAsync(ApiCall call)
    {
        var byDefault = new SweepSettings().Protocols;
        var protocols = ProtocolCatalog.All.Select(protocol => new ProtocolEntry(
            protocol.Name,
            protocol.Summary,
            byDefault.Contains(protocol.Name)
        ));
        return Task.FromResult(ApiReply.Ok(new { protocols }));
    }
}
