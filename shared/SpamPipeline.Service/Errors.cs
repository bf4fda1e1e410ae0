using Microsoft.AspNetCore.Http;

namespace SpamPipeline.Service;

/// <summary>A request that is well formed but cannot be served. The message names the cause and the remedy.</summary>
internal class RefusedException(int status, string message) : Exception(message)
{
    /// <summary>The HTTP status that says why.</summary>
    public int Status { get; } = status;

    public static RefusedException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static RefusedException Conflict(string message) => new(StatusCodes.Status409Conflict, message);
}

/// <summary>A provider cannot be reached, or the host is not set up to reach it. That may pass.</summary>
internal sealed class BackendUnavailableException(string message, int status = StatusCodes.Status503ServiceUnavailable)
    : RefusedException(status, message)
{
    /// <summary>The host's settings are at fault, so waiting alone will not help.</summary>
    public static BackendUnavailableException Misconfigured(string message) =>
        new(message, StatusCodes.Status400BadRequest);
}

/// <summary>Too much heavy work is waiting already. Nothing was done, so the request can be sent again.</summary>
internal sealed class BusyException()
    : RefusedException(
        StatusCodes.Status429TooManyRequests,
        $"The service is busy with other heavy work, and did nothing with this request. "
            + $"Send it again in {RetryAfterSeconds} seconds, or send fewer at once."
    )
{
    public const int RetryAfterSeconds = 5;
}
