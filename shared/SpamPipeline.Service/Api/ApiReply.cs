using System.Net.Mime;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.WebUtilities;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Api;

internal sealed record ApiReply(
    int Status,
    byte[] Body,
    string ContentType = "application/json; charset=utf-8",
    string? Location = null
)
{
    public IReadOnlyDictionary<string, string>? Headers { get; init; }

    public static ApiReply Ok<T>(T value) => Of(200, value);

    public static ApiReply Created<T>(T value) => Of(201, value);

    public static ApiReply Accepted<T>(T value) => Of(202, value);

    public static ApiReply Of<T>(int status, T value) => new(status, Json.Write(value));

    public static ApiReply Problem(int status, string detail)
    {
        var problem = new ProblemDetails
        {
            Type = "about:blank",
            Title = ReasonPhrases.GetReasonPhrase(status),
            Status = status,
            Detail = detail,
        };
        return new ApiReply(status, Json.Write(problem), MediaTypeNames.Application.ProblemJson);
    }
}
