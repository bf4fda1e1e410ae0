using Microsoft.Extensions.DependencyInjection;

namespace SpamPipeline.Service.Drift.Webhook;

/// <summary>Why a message was not taken, in words that are safe to log, and the pause that was asked for.</summary>
internal sealed record WebhookFailure(string Cause, TimeSpan? RetryAfter = null);

/// <summary>
/// Posts a message once. It follows no redirect, and makes no log entry or span, since those would hold the address.
/// For the same reason it passes on neither an exception's text nor a reply's.
/// </summary>
internal sealed class WebhookClient(IHttpClientFactory clients, TimeProvider clock)
{
    public const string Name = "webhook";

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public static void AddTo(IServiceCollection services) =>
        services
            .AddSingleton<WebhookClient>()
            .AddHttpClient(Name)
            .RemoveAllLoggers()
            .ConfigurePrimaryHttpMessageHandler(() =>
                new SocketsHttpHandler { AllowAutoRedirect = false, ActivityHeadersPropagator = null }
            );

    /// <returns>Null if the receiver took it.</returns>
    public async Task<WebhookFailure?> PostAsync(WebhookTarget target, WebhookMessage message)
    {
        using var client = clients.CreateClient(Name);
        using var request = target.Request(message, clock.GetUtcNow());
        using var timeout = new CancellationTokenSource(Patience, clock);
        try
        {
            using var reply = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, timeout.Token);
            return reply.IsSuccessStatusCode ? null : Refusal(reply);
        }
        catch (HttpRequestException error)
        {
            return new WebhookFailure($"The webhook could not be reached ({error.HttpRequestError}).");
        }
        catch (OperationCanceledException)
        {
            return new WebhookFailure($"The webhook did not answer in {Patience.TotalSeconds} s.");
        }
    }

    private WebhookFailure Refusal(HttpResponseMessage reply)
    {
        var retryAfter = reply.Headers.RetryAfter;
        var pause = retryAfter?.Delta ?? (retryAfter?.Date - clock.GetUtcNow());
        return new WebhookFailure($"The webhook answered {(int)reply.StatusCode}.", pause);
    }
}
