using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace SpamPipeline.Service.Api;

/// <summary>Reads a request's whole body, up to the limit.</summary>
internal static class RequestBody
{
    /// <summary>A stated length reserves no more memory than this before the bytes arrive.</summary>
    private const int LargestFirstBuffer = 16 * 1024 * 1024;

    public static async Task<ReadOnlyMemory<byte>> ReadAsync(HttpContext context)
    {
        if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
            limit.MaxRequestBodySize = Limits.BodyBytes;
        CheckSize(context.Request.ContentLength);
        using var body = new MemoryStream((int)Math.Min(context.Request.ContentLength ?? 0, LargestFirstBuffer));

        // A chunked body states no length, and not every host lets its own limit be set.
        var ended = false;
        while (!ended)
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
            throw new BadHttpRequestException("Too large.", StatusCodes.Status413PayloadTooLarge);
    }
}
