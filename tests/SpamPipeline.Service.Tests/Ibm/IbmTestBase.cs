using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;

namespace SpamPipeline.Service.Tests;

/// <summary>A pipeline whose IBM is the stand-in, which must see nothing that the service would refuse.</summary>
public abstract class IbmTestBase : IAsyncDisposable
{
    protected IbmTestBase()
    {
        Pipeline = new Pipeline(services => services.AddSingleton(_ => Ibm!.Account()));
        Ibm = new IbmStandIn(Pipeline.Clock);
    }

    private protected Pipeline Pipeline { get; }

    private protected IbmStandIn Ibm { get; }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await Ibm.DisposeAsync();
        Pipeline.Dispose();
        Assert.Empty(Ibm.Violations);
        Assert.DoesNotContain(Pipeline.Store.Contents, text => text.Contains("secret-", StringComparison.Ordinal));
    }

    protected Task<JsonNode> AddAsync(string? program = null)
    {
        object ibm = program is null ? new { backend = "ibm_cz" } : new { backend = "ibm_cz", program };
        return Pipeline.Api.PutAsync("devices/lab", new { backend = "ibm", ibm });
    }
}
