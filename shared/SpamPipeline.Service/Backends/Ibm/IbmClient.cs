using System.Net;
using System.Net.Http.Headers;
using Polly.Timeout;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>Authenticated requests to IBM Quantum's REST API.</summary>
internal sealed class IbmClient(IHttpClientFactory clients, IbmAccount account, TimeProvider clock)
{
    private const string ApiVersion = "2026-04-15";

    /// <summary>The share of a token's lifetime after which it is replaced.</summary>
    private const double UsableShare = 0.9;

    private Token? _token;

    public Task<IbmReply> GetAsync(string path) => SendAsync(IbmConnections.Retrying, HttpMethod.Get, path, body: null);

    /// <summary>A request that does no harm when repeated.</summary>
    public Task<IbmReply> PostAsync(string path) =>
        SendAsync(IbmConnections.Retrying, HttpMethod.Post, path, body: null);

    /// <summary>A request that must not be repeated unless IBM said that it refused it.</summary>
    public Task<IbmReply> CreateAsync(string path, byte[] body) =>
        SendAsync(IbmConnections.Once, HttpMethod.Post, path, body);

    private static bool IsNoAnswer(Exception error) =>
        error is HttpRequestException or OperationCanceledException or TimeoutRejectedException or IOException;

    /// <summary>Sends a request, and once more with a new token if IBM no longer accepts the old one.</summary>
    private async Task<IbmReply> SendAsync(string client, HttpMethod method, string path, byte[]? body)
    {
        var reply = await SendWithTokenAsync(client, method, path, body);
        if (reply.Status != HttpStatusCode.Unauthorized)
            return reply;
        _token = null;
        return await SendWithTokenAsync(client, method, path, body);
    }

    private async Task<IbmReply> SendWithTokenAsync(string client, HttpMethod method, string path, byte[]? body)
    {
        using var request = new HttpRequestMessage(method, $"{account.ApiUrl.AbsoluteUri.TrimEnd('/')}/{path}");
        if (body is not null)
        {
            request.Content = new ByteArrayContent(body);
            request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        }

        request.Headers.Add("Service-CRN", account.Instance);
        request.Headers.Add("IBM-API-Version", ApiVersion);
        request.Headers.Add("Accept", "application/json");
        var token = await TokenAsync();
        request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
        return await ExchangeAsync(client, request, token);
    }

    /// <summary>There is no refresh token: the key is exchanged again shortly before the token expires.</summary>
    private async Task<string> TokenAsync()
    {
        if (_token is { } known && known.RenewAt > clock.GetUtcNow())
            return known.Value;
        var fresh = await NewTokenAsync();
        _token = fresh;
        return fresh.Value;
    }

    private async Task<Token> NewTokenAsync()
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, account.TokenUrl)
        {
            Content = new FormUrlEncodedContent([
                new("grant_type", "urn:ibm:params:oauth:grant-type:apikey"),
                new("apikey", account.Key),
            ]),
        };
        var reply = await ExchangeAsync(IbmConnections.Retrying, request, account.Key);
        if (reply.Status is HttpStatusCode.BadRequest or HttpStatusCode.Unauthorized)
            throw BackendUnavailableException.Misconfigured($"IBM refused the API key. Check {IbmAccount.KeySetting}.");
        var value = reply.Content.Field("access_token")?.GetString()
            ?? throw new BackendUnavailableException("IBM's reply held no token.");
        var lifetimeSeconds = reply.Body.Field("expires_in")?.GetDouble() ?? 0;
        return new Token(value, clock.GetUtcNow().AddSeconds(UsableShare * lifetimeSeconds));
    }

    private async Task<IbmReply> ExchangeAsync(string client, HttpRequestMessage request, string secret)
    {
        try
        {
            using var http = clients.CreateClient(client);
            using var response = await http.SendAsync(request);
            return await IbmReply.ReadAsync(response, secret, account.Key);
        }
        catch (Exception error) when (IsNoAnswer(error))
        {
            throw new BackendUnavailableException($"IBM did not answer: {error.Message}");
        }
    }

    /// <summary>A class, not a record, so that it never prints its value.</summary>
    private sealed class Token(string value, DateTimeOffset renewAt)
    {
        public string Value => value;

        public DateTimeOffset RenewAt => renewAt;
    }
}
