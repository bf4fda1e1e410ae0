using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace SpamPipeline.Functions.Tests;

/// <summary>A webhook on a free port, which takes every message.</summary>
internal sealed class LoopbackWebhook : IAsyncDisposable
{
    private readonly WebApplication _server;

    public LoopbackWebhook()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore();
        _server = builder.Build();
        _server.Run(async context => Bodies.Enqueue((await JsonNode.ParseAsync(context.Request.Body))!));
    }

    public ConcurrentQueue<JsonNode> Bodies { get; } = new();

    /// <returns>Its address.</returns>
    public async Task<string> StartAsync()
    {
        _server.Urls.Add("http://127.0.0.1:0");
        await _server.StartAsync();
        return _server.Urls.Single();
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();
}
