using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace SpamPipeline.Testing;

/// <summary>A webhook on a free port, which keeps every message. Its answer repeats the path, as some do.</summary>
internal sealed class LoopbackWebhook : IAsyncDisposable
{
    private readonly WebApplication _server;

    public LoopbackWebhook(int status = StatusCodes.Status200OK)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore();
        _server = builder.Build();
        _server.Run(async context =>
        {
            Bodies.Enqueue((await JsonNode.ParseAsync(context.Request.Body))!);
            context.Response.StatusCode = status;
            await context.Response.WriteAsync(context.Request.Path);
        });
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
