using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Hosting;

namespace SpamPipeline.Cli.Tests;

/// <summary>The server of "spam serve" on a free loopback port, without the seconds that a new process takes.</summary>
internal sealed class InProcessServer : IAsyncDisposable
{
    private readonly WebApplication _server;

    private InProcessServer(WebApplication server)
    {
        _server = server;
        Url = new Uri(server.Urls.Single());
        Api = ApiClient.Over(new HttpClient { BaseAddress = Url });
    }

    public Uri Url { get; }

    public ApiClient Api { get; }

    public static async Task<InProcessServer> StartAsync(
        string store,
        Action<IServiceCollection>? adjust = null,
        AccessKeys? keys = null
    )
    {
        var server = LocalServer.Build(store, new Site("http://127.0.0.1:0", []), keys ?? AccessKeys.None, adjust);
        await server.StartAsync();
        return new InProcessServer(server);
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        await _server.DisposeAsync();
    }
}
