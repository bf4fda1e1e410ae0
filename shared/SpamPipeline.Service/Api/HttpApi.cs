using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Api.OpenApi;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Api;

/// <summary>Serves the API for either host.</summary>
internal sealed partial class HttpApi(IEnumerable<IRoutes> parts, ILogger<HttpApi> log)
{
    public const string Prefix = "/api/v1/";
    public const string KeyHeader = "x-functions-key";
    public const string DashboardPattern = "dashboard";

    public IReadOnlyList<Route> Routes { get; } = WithOwnRoutes(parts.SelectMany(part => part.Routes));

    /// <summary>Answers a request from a caller whose key the host has checked.</summary>
    public async Task ServeAsync(HttpContext context, Access granted) =>
        await SendAsync(context.Response, await ReplyAsync(context, granted));

    public static async Task SendAsync(HttpResponse response, ApiReply reply)
    {
        (response.StatusCode, response.ContentType, response.ContentLength) = (
            reply.Status,
            reply.ContentType,
            reply.Body.Length
        );
        response.Headers.XContentTypeOptions = "nosniff";
        if (reply.Location is { } location)
            response.Headers.Location = Prefix + location;
        foreach (var (name, value) in reply.Headers ?? Enumerable.Empty<KeyValuePair<string, string>>())
            response.Headers[name] = value;
        await response.Body.WriteAsync(reply.Body);
    }

    private static List<Route> WithOwnRoutes(IEnumerable<Route> others)
    {
        List<Route> routes =
        [
            new("GET", "health", _ => Task.FromResult(ApiReply.Ok(new { status = "ok" })), Access.Public),
            .. others,
        ];
        var document = new Lazy<ApiReply>(() => ApiReply.Ok(OpenApiDocument.Of(routes)));
        routes.Add(new("GET", "openapi.json", _ => Task.FromResult(document.Value), Access.Public));
        return routes;
    }

    /// <summary>Split before decoding, so that a device's name can hold an escaped slash.</summary>
    private static string[] Segments(HttpContext context)
    {
        var raw = context.Features.Get<IHttpRequestFeature>()?.RawTarget;
        var path = raw is ['/', ..] ? raw.Split('?', 2)[0] : context.Request.Path.ToUriComponent();
        if (path is "/" or "/dashboard")
            return [DashboardPattern];
        return path.StartsWith(Prefix, StringComparison.Ordinal)
            ? Array.ConvertAll(path[Prefix.Length..].TrimEnd('/').Split('/'), Uri.UnescapeDataString)
            : [];
    }

    private static async Task<ReadOnlyMemory<byte>> ReadBodyAsync(HttpContext context)
    {
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
            limit.MaxRequestBodySize = Limits.BodyBytes;
        CheckSize(context.Request.ContentLength);
        using var body = new MemoryStream((int)Math.Min(context.Request.ContentLength ?? 0, 1 << 24));

        // A chunked body states no length, and not every host lets its own limit be set.
        for (var ended = false; !ended; )
        {
            var read = await context.Request.BodyReader.ReadAsync();
            CheckSize(body.Length + read.Buffer.Length);
            foreach (var segment in read.Buffer)
                body.Write(segment.Span);
            ended = read.IsCompleted;
            context.Request.BodyReader.AdvanceTo(read.Buffer.End);
        }

        return body.GetBuffer().AsMemory(0, (int)body.Length);
    }

    private static void CheckSize(long? bytes)
    {
        if (bytes > Limits.BodyBytes)
            throw new BadHttpRequestException("Too large.", 413);
    }

    private async Task<ApiReply> ReplyAsync(HttpContext context, Access granted)
    {
        try
        {
            var segments = Segments(context);
            var allowed = new List<string>();
            foreach (var route in Routes)
            {
                if (route.Match(segments) is not { } path)
                    continue;
                allowed.Add(route.Method);
                if (route.Method != context.Request.Method)
                    continue;
                if (route.Needs > granted)
                {
                    return granted == Access.Public
                        ? ApiReply.Problem(401, $"Send a valid key in the {KeyHeader} header, or as ?code=.")
                        : ApiReply.Problem(403, "This key may only mitigate; use an operator's key.");
                }

                return await route.Handle(new ApiCall(path, context.Request.Query, await ReadBodyAsync(context)));
            }

            if (allowed.Count == 0)
            {
                return ApiReply.Problem(
                    404,
                    $"There is no route {Require.Quote(context.Request.Path)}; the API is under {Prefix}."
                );
            }

            context.Response.Headers.Allow = string.Join(", ", allowed.Distinct());
            return ApiReply.Problem(405, $"This route takes {string.Join(" or ", allowed.Distinct())}.");
        }
        catch (InvalidInputException error)
        {
            return ApiReply.Problem(400, error.Message);
        }
        catch (RefusedException error)
        {
            return ApiReply.Problem(error.Status, error.Message);
        }
        catch (DiskFullException error)
        {
            return ApiReply.Problem(507, error.Message);
        }
        catch (BadHttpRequestException error)
        {
            return ApiReply.Problem(
                error.StatusCode,
                error.StatusCode == 413
                    ? $"The body is larger than {Limits.BodyBytes / 1_000_000} MB, the limit. Send it in parts."
                    : error.Message
            );
        }
        catch (Exception error) when (!context.RequestAborted.IsCancellationRequested)
        {
            LogFailed(error, context.TraceIdentifier);
            return ApiReply.Problem(
                500,
                $"The service failed; its log has the cause under {context.TraceIdentifier}. Try again."
            );
        }
    }

    [LoggerMessage(LogLevel.Error, "Request {RequestId} failed")]
    private partial void LogFailed(Exception error, string requestId);
}
