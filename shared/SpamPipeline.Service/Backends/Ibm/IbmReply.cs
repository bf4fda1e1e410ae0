using System.Net;
using System.Text.Json;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>
/// A reply from IBM. Its body is JSON whatever its content type says; anything else is left undefined.
/// </summary>
internal sealed record IbmReply(HttpStatusCode Status, JsonElement Body, string Error, TimeSpan? RetryAfter)
{
    public bool Succeeded => Status is >= HttpStatusCode.OK and < HttpStatusCode.MultipleChoices;

    /// <summary>
    /// Whether IBM certainly did not act on the request. After a timeout or a fault of its own, it may have.
    /// </summary>
    public bool Refused => IsClientError && Status != HttpStatusCode.RequestTimeout;

    /// <summary>The body of a reply that had to succeed.</summary>
    public JsonElement Content => Succeeded ? Body : throw Failure();

    private bool IsClientError => Status is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError;

    /// <summary>Reads a response, and masks any of the secrets that its error repeats.</summary>
    public static async Task<IbmReply> ReadAsync(HttpResponseMessage response, params string[] secrets)
    {
        var body = Parse(await response.Content.ReadAsByteArrayAsync());
        var error = IbmError.Describe(response.StatusCode, body, secrets);
        return new IbmReply(response.StatusCode, body, error, response.Headers.RetryAfter?.Delta);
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

    private BackendUnavailableException Failure() =>
        Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.NotFound
            ? BackendUnavailableException.Misconfigured(Error)
            : new BackendUnavailableException(Error);
}
