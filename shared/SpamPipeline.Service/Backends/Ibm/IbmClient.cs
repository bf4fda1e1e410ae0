using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Http.Resilience;
using Polly;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>A reply from IBM. Its body is JSON whatever its content type says; anything else is left undefined.</summary>
internal sealed record IbmReply(int Status, JsonElement Body, string Error, TimeSpan? RetryAfter)
{
    public bool Succeeded => Status is >= 200 and < 300;

    /// <summary>The body of a reply that had to succeed.</summary>
    public JsonElement Content =>
        Succeeded ? Body : throw new BackendUnavailableException(Error, Status is 401 or 403 or 404 ? 400 : 503);
}

/// <summary>Authenticated requests to IBM Quantum's REST API.</summary>
internal sealed class IbmClient(IHttpClientFactory clients, IbmAccount account, TimeProvider clock)
{
    private const string Retrying = "ibm";
    private const string Once = "ibm-once";

    private Token? _token;

    /// <summary>Neither client follows a redirect or logs, so the key and the token go nowhere else.</summary>
    public static void AddHttpClients(IServiceCollection services)
    {
        IHttpClientBuilder Add(string name, TimeSpan connectionLifetime) =>
            services
                .AddHttpClient(name, client => client.Timeout = TimeSpan.FromMinutes(3))
                .RemoveAllLoggers()
                .ConfigurePrimaryHttpMessageHandler(() =>
                    new SocketsHttpHandler
                    {
                        AllowAutoRedirect = false,
                        AutomaticDecompression = DecompressionMethods.All,
                        PooledConnectionLifetime = connectionLifetime,
                    }
                );

        // A fresh connection each time, since .NET itself may repeat a request that failed on a reused one.
        Add(Once, TimeSpan.Zero);
        Add(Retrying, TimeSpan.FromMinutes(5))
            .AddResilienceHandler("retry", (pipeline, context) =>
            {
                pipeline.TimeProvider = TimeProvider.System;
                pipeline
                    .AddTimeout(TimeSpan.FromMinutes(1))
                    .AddRetry(
                        new HttpRetryStrategyOptions
                        {
                            MaxRetryAttempts = 3,
                            Delay = context.ServiceProvider.GetRequiredService<IbmAccount>().RetryDelay,
                        }
                    );
            });
    }

    public Task<IbmReply> GetAsync(string path) => SendAsync(Retrying, HttpMethod.Get, path, null);

    /// <summary>A request that does no harm when repeated.</summary>
    public Task<IbmReply> PostAsync(string path) => SendAsync(Retrying, HttpMethod.Post, path, null);

    /// <summary>A request that must not be repeated unless IBM said that it refused it.</summary>
    public Task<IbmReply> CreateAsync(string path, byte[] body) => SendAsync(Once, HttpMethod.Post, path, body);

    private async Task<IbmReply> SendAsync(string client, HttpMethod method, string path, byte[]? body)
    {
        for (var attempt = 0; ; attempt++)
        {
            using var request = new HttpRequestMessage(method, $"{account.ApiUrl.AbsoluteUri.TrimEnd('/')}/{path}")
            {
                Content = body is null
                    ? null
                    : new ByteArrayContent(body)
                    {
                        Headers = { ContentType = new MediaTypeHeaderValue("application/json") },
                    },
                Headers =
                {
                    { "Service-CRN", account.Instance },
                    { "IBM-API-Version", "2026-04-15" },
                    { "Accept", "application/json" },
                },
            };
            var token = await TokenAsync();
            request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
            var reply = await ExchangeAsync(client, request, token);
            if (reply.Status != 401 || attempt > 0)
                return reply;
            _token = null;
        }
    }

    /// <summary>There is no refresh token: the key is exchanged again shortly before the token expires.</summary>
    private async Task<string> TokenAsync()
    {
        if (_token is { } known && known.RenewAt > clock.GetUtcNow())
            return known.Value;
        using var request = new HttpRequestMessage(HttpMethod.Post, account.TokenUrl)
        {
            Content = new FormUrlEncodedContent([
                new("grant_type", "urn:ibm:params:oauth:grant-type:apikey"),
                new("apikey", account.Key),
            ]),
        };
        var reply = await ExchangeAsync(Retrying, request, account.Key);
        if (reply.Status is 400 or 401)
            throw new BackendUnavailableException($"IBM refused the API key. Check {IbmAccount.KeySetting}.", 400);
        var value = reply.Content.Field("access_token")?.GetString()
            ?? throw new BackendUnavailableException("IBM's reply held no token.");
        _token = new Token(
            value,
            clock.GetUtcNow().AddSeconds(0.9 * (reply.Body.Field("expires_in")?.GetDouble() ?? 0))
        );
        return value;
    }

    private async Task<IbmReply> ExchangeAsync(string client, HttpRequestMessage request, string secret)
    {
        try
        {
            using var http = clients.CreateClient(client);
            using var response = await http.SendAsync(request);
            var (status, body) = ((int)response.StatusCode, Parse(await response.Content.ReadAsByteArrayAsync()));
            var causes = body.Field("errors") is { ValueKind: JsonValueKind.Array } errors
                ? string.Join(' ', errors.EnumerateArray().Select(error => error.Field("message")))
                : "";
            causes = causes
                .Replace(secret, "***", StringComparison.Ordinal)
                .Replace(account.Key, "***", StringComparison.Ordinal);
            return new IbmReply(
                status,
                body,
                $"IBM answered {status}{(causes == "" ? "." : $": {causes[..Math.Min(causes.Length, 500)]}")}",
                response.Headers.RetryAfter?.Delta
            );
        }
        catch (Exception error)
            when (error
                    is HttpRequestException
                        or OperationCanceledException
                        or Polly.Timeout.TimeoutRejectedException
                        or IOException
            )
        {
            throw new BackendUnavailableException($"IBM did not answer: {error.Message}");
        }
    }

    private static JsonElement Parse(byte[] body)
    {
        try
        {
            return JsonDocument.Parse(body).RootElement;
        }
        catch (JsonException)
        {
            return default;
        }
    }

    private sealed class Token(string value, DateTimeOffset renewAt)
    {
        public string Value => value;

        public DateTimeOffset RenewAt => renewAt;
    }
}
