using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace SpamPipeline.Functions.Tests;

/// <summary>Stands in for Application Insights on a free port, and keeps what the real exporter sends it.</summary>
internal sealed class InsightsReceiver : IAsyncDisposable
{
    private readonly WebApplication _server;

    public InsightsReceiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _server = builder.Build();
        _server.Run(async context =>
        {
            Paths.Enqueue(context.Request.Path);
            using var body = new StreamReader(context.Request.Body);
            while (await body.ReadLineAsync() is { } item)
                Items.Enqueue(item);
        });
    }

    public ConcurrentQueue<string> Paths { get; } = new();

    /// <summary>Each log entry, span and metric, as JSON.</summary>
    public ConcurrentQueue<string> Items { get; } = new();

    /// <returns>
    /// The settings that make an app export here and contact nothing else. The exporter's statistics would call
    /// Microsoft and the machine's metadata service.
    /// </returns>
    public async Task<Dictionary<string, string>> StartAsync()
    {
        await _server.StartAsync();
        var url = _server.Urls.Single();
        return new Dictionary<string, string>
        {
            ["APPLICATIONINSIGHTS_CONNECTION_STRING"] =
                $"InstrumentationKey={Guid.Empty};IngestionEndpoint={url};LiveEndpoint={url}",
            ["APPLICATIONINSIGHTS_STATSBEAT_DISABLED"] = "true",
            ["APPLICATIONINSIGHTS_SDKSTATS_DISABLED"] = "true",
            ["AzureMonitorExporter__EnableLiveMetrics"] = "false",
            ["AzureMonitorExporter__DisableOfflineStorage"] = "true",
            ["no_proxy"] = "127.0.0.1,localhost",
        };
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();
}
