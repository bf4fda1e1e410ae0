using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Api.OpenApi;
using SpamPipeline.Service.Storage;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace SpamPipeline.Service.Api;

/// <summary>Serves the API for either host.</summary>
internal sealed partial class HttpApi(
    IEnumerable<IRoutes> parts,
    Health health,
    HeavyWork heavyWork,
    ILogger<HttpApi> log
)
{
    public const string Prefix = "/api/v1/";
    public const string KeyHeader = "x-functions-key";
    public const string DashboardPattern = "dashboard";

    public IReadOnlyList<Route> Routes { get; } = WithOwnRoutes(health, parts.SelectMany(part => part.Routes));

    /// <summary>Answers a request from a caller whose key the host has checked.</summary>
    public async Task ServeAsync(HttpContext context, Access granted) =>
        await SendAsync(context.Response, await ReplyAsync(context, granted));

    public static async Task SendAsync(HttpResponse response, ApiReply reply)
    {
        response.StatusCode = reply.Status;
        response.ContentType = reply.ContentType;
        response.ContentLength = reply.Body.Length;
        response.Headers.XContentTypeOptions = "nosniff";
        if (reply.Location is { } location)
            response.Headers.Location = Prefix + location;
        foreach (var (name, value) in reply.Headers ?? Enumerable.Empty<KeyValuePair<string, string>>())
            response.Headers[name] = value;
        await response.Body.WriteAsync(reply.Body);
    }

    private static List<Route> WithOwnRoutes(Health health, IEnumerable<Route> others)
    {
        List<Route> routes =
        [
            new(
                "GET",
                "health",
                _ => health.ReplyAsync(),
                "getHealth",
                "Checks the store and the queue",
                Reply: typeof(JsonObject),
                Needs: Access.Public
            ),
            .. others,
        ];
        var document = new Lazy<ApiReply>(() => ApiReply.Ok(OpenApiDocument.Of(routes)));
        routes.Add(
            new(
                "GET",
                "openapi.json",
                _ => Task.FromResult(document.Value),
                "getOpenApi",
                "Gives this document",
                Reply: typeof(JsonObject),
                Needs: Access.Public
            )
        );
        return routes;
    }

    /// <summary>It is matched undecoded, so that a device's name can hold an escaped slash.</summary>
    private static PathString EscapedPath(HttpContext context)
    {
        var raw = context.Features.Get<IHttpRequestFeature>()?.RawTarget;
        var path = raw is ['/', ..] ? raw.Split('?', 2)[0] : context.Request.Path.ToUriComponent();
        return new PathString(path is "/" or "/dashboard" ? Prefix + DashboardPattern : path);
    }

    private static ApiReply Denied(Access granted) =>
        granted == Access.Public
            ? ApiReply.Problem(Status401Unauthorized, $"Send a valid key in the {KeyHeader} header, or as ?code=.")
            : ApiReply.Problem(Status403Forbidden, "This key may only mitigate; use an operator's key.");

    private static ApiReply NotFound(HttpContext context) =>
        ApiReply.Problem(
            Status404NotFound,
            $"There is no route {Require.Quote(context.Request.Path)}; the API is under {Prefix}."
        );

    private static ApiReply WrongMethod(HttpContext context, List<string> allowed)
    {
        context.Response.Headers.Allow = string.Join(", ", allowed);
        return ApiReply.Problem(Status405MethodNotAllowed, $"This route takes {string.Join(" or ", allowed)}.");
    }

    private async Task<ApiReply> DispatchAsync(HttpContext context, Access granted)
    {
        var path = EscapedPath(context);
        var onPath = Routes.Where(route => route.Match(path) is not null).ToList();
        if (onPath.Count == 0)
            return NotFound(context);

        var chosen = onPath.Find(route => route.Method == context.Request.Method);
        if (chosen is null)
            return WrongMethod(context, [.. onPath.Select(route => route.Method).Distinct()]);
        if (chosen.Needs > granted)
            return Denied(granted);

        var call = new ApiCall(chosen.Match(path)!, context.Request.Query, await RequestBody.ReadAsync(context));
        return await heavyWork.HandleAsync(chosen, call, context.RequestAborted);
    }

    private async Task<ApiReply> ReplyAsync(HttpContext context, Access granted)
    {
        try
        {
            return await DispatchAsync(context, granted);
        }
        catch (InvalidInputException error)
        {
            return ApiReply.Problem(Status400BadRequest, error.Message);
        }
        catch (BusyException error)
        {
            context.Response.Headers.RetryAfter = $"{BusyException.RetryAfterSeconds}";
            return ApiReply.Problem(error.Status, error.Message);
        }
        catch (RefusedException error)
        {
            return ApiReply.Problem(error.Status, error.Message);
        }
        catch (DiskFullException error)
        {
            return ApiReply.Problem(Status507InsufficientStorage, error.Message);
        }
        catch (StoreException error)
        {
            LogStoreFailed(context.TraceIdentifier, error.Message);
            return ApiReply.Problem(Status503ServiceUnavailable, error.Message);
        }
        catch (OperationCanceledException) when (context.RequestAborted.IsCancellationRequested)
        {
            return ApiReply.Problem(Status499ClientClosedRequest, "The caller left, so the work was stopped.");
        }
        catch (BadHttpRequestException error) when (error.StatusCode == Status413PayloadTooLarge)
        {
            const long Megabytes = Limits.BodyBytes / 1_000_000;
            return ApiReply.Problem(
                error.StatusCode,
                $"The body is larger than {Megabytes} MB, the limit. Send it in parts."
            );
        }
        catch (BadHttpRequestException error)
        {
            return ApiReply.Problem(error.StatusCode, error.Message);
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            LogFailed(error, context.TraceIdentifier);
            var cause = OutOfMemory.Caused(error)
                ? "The service ran out of memory. Send the input in smaller parts, or give the service more memory."
                : $"The service failed; its log has the cause under {context.TraceIdentifier}. Try again.";
            return ApiReply.Problem(Status500InternalServerError, cause);
        }
    }

    [LoggerMessage(LogLevel.Error, "Request {RequestId} failed: {Cause}")]
    private partial void LogStoreFailed(string requestId, string cause);

    [LoggerMessage(LogLevel.Error, "Request {RequestId} failed")]
    private partial void LogFailed(Exception error, string requestId);
}
