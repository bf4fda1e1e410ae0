using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Drift.Webhook;

namespace SpamPipeline.Service.Tests;

/// <summary>A webhook in memory, which also keeps all that the service logs.</summary>
internal sealed class Receiver(string? format = null) : HttpMessageHandler, ILoggerProvider, ILogger
{
    public const string Token = "T0/B0/hush";

    /// <summary>The example in the Standard Webhooks specification.</summary>
    public const string Secret = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw";

    public List<(HttpRequestMessage Request, string Body)> Requests { get; } = [];

    public List<string> Logged { get; } = [];

    public Func<CancellationToken, Task<HttpResponseMessage>> Answer { get; set; } = Status(HttpStatusCode.OK);

    public IEnumerable<JsonNode> Bodies => Requests.Select(each => JsonNode.Parse(each.Body)!);

    public static Func<CancellationToken, Task<HttpResponseMessage>> Status(HttpStatusCode status) =>
        _ => Task.FromResult(new HttpResponseMessage(status));

    public static WebhookSettings Settings(string? url, string? secret = null, string? format = null) =>
        new(name =>
            name switch
            {
                WebhookSettings.UrlSetting => url,
                WebhookSettings.SecretSetting => secret,
                _ => format,
            }
        );

    public void AddTo(IServiceCollection services) =>
        services
            .AddSingleton(Settings($"http://127.0.0.1/{Token}", format is null ? Secret : null, format))
            .AddLogging(logging => logging.SetMinimumLevel(LogLevel.Trace).AddProvider(this))
            .AddHttpClient(WebhookClient.Name)
            .ConfigurePrimaryHttpMessageHandler(() => this);

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Logged.Add($"{formatter(state, exception)}{exception}");

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        Requests.Add((request, await request.Content!.ReadAsStringAsync(cancellationToken)));
        return await Answer(cancellationToken);
    }
}
