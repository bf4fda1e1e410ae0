using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Drift.Webhook;

namespace SpamPipeline.Functions.Tests;

/// <summary>The built app with its own storage account and broker, started once for a class of tests.</summary>
public sealed class RunningApp(Azurite azurite) : IAsyncDisposable
{
    private Task? _started;

    internal AmqpBroker Broker { get; } = new();

    internal FunctionsHost Host { get; } = new();

    internal LoopbackWebhook Webhook { get; } = new();

    internal Dictionary<string, string> Settings { get; } = [];

    /// <summary>Each test calls this, because only a test can skip when Azurite is missing.</summary>
    public Task EnsureStartedAsync() => _started ??= StartAsync();

    public async ValueTask DisposeAsync()
    {
        await Host.DisposeAsync();
        await Webhook.DisposeAsync();
        Broker.Dispose();
    }

    private async Task StartAsync()
    {
        Settings["AzureWebJobsStorage"] = await azurite.NewAccountAsync();
        Settings["ServiceBus"] = Broker.ConnectionString;
        Settings[WebhookSettings.UrlSetting] = await Webhook.StartAsync();
        Settings[WebhookSettings.SecretSetting] = Convert.ToBase64String(new byte[32]);
        Settings[RetryPauses.Setting] = "0.01";
        await Host.StartAsync(Settings);
    }
}
