using System.Globalization;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;

namespace SpamPipeline.Service.Drift.Webhook;

internal sealed record WebhookMessage(string Id, string ContentType, byte[] Body);

/// <summary>A webhook whose settings are sound. Unlike a record, it never prints its fields.</summary>
internal sealed class WebhookTarget(Uri url, WebhookFormat format, byte[]? key)
{
    public WebhookFormat Format => format;

    /// <summary>With a key, the request is signed as the Standard Webhooks specification says.</summary>
    public HttpRequestMessage Request(WebhookMessage message, DateTimeOffset now)
    {
        var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new ByteArrayContent(message.Body) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue(message.ContentType, "utf-8");
        request.Headers.UserAgent.ParseAdd("SpamPipeline");
        request.Headers.Add("webhook-id", message.Id);
        if (key is null)
            return request;

        var timestamp = now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        byte[] signed = [.. Encoding.UTF8.GetBytes($"{message.Id}.{timestamp}."), .. message.Body];
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-signature", $"v1,{Convert.ToBase64String(HMACSHA256.HashData(key, signed))}");
        return request;
    }
}
