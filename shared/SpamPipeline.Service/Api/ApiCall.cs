using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace SpamPipeline.Service;

/// <summary>A request that matched a route.</summary>
internal sealed record ApiCall(IReadOnlyDictionary<string, string> Path, IQueryCollection Query, ReadOnlyMemory<byte> Body)
{
    private const int LargestPage = 1000;

    public string Device => Path["device"];

    public string Id => Path["id"];

    public Paging Paging
    {
        get
        {
            var (limit, cursor) = (Text("limit") is { } text ? Number<int>(text, "limit") : new Paging().Limit, Text("cursor"));
            Require.That(limit is >= 1 and <= LargestPage, $"limit is {limit}; give 1 to {LargestPage}.");
            Require.That(cursor is null || (cursor.Length <= 900 && cursor.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' or '_')), "cursor must be the next value of the page before.");
            return new Paging(limit, cursor);
        }
    }

    public static T Number<T>(string text, string name)
        where T : struct, System.Numerics.INumber<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidInputException($"{name} is {Require.Quote(text)}, which is not a number of the right kind.");

    public string? Text(string name) => Query.TryGetValue(name, out var value) ? value.ToString() : null;

    /// <summary>An offset's plus sign arrives as a space when the caller did not escape it.</summary>
    public DateTimeOffset? Time(string name) => Text(name) is { } time ? UtcTimeConverter.Parse(time.Contains('T') ? time.Replace(' ', '+') : time) : null;

    public T Read<T>() => Json.Read<T>(Body);

    /// <summary>Reads a body whose fields are all optional, so that it may be left out.</summary>
    public T ReadOptional<T>() => Json.Read<T>(Body.IsEmpty ? "{}"u8.ToArray() : Body);
}

internal sealed record ApiReply(int Status, byte[] Body, string ContentType = "application/json; charset=utf-8", string? Location = null)
{
    public IReadOnlyDictionary<string, string>? Headers { get; init; }

    public static ApiReply Ok<T>(T value) => Of(200, value);

    public static ApiReply Of<T>(int status, T value) => new(status, Json.Write(value));

    /// <summary>An RFC 9457 problem.</summary>
    public static ApiReply Problem(int status, string detail) => new(
        status,
        Json.Write(new { type = "about:blank", title = Microsoft.AspNetCore.WebUtilities.ReasonPhrases.GetReasonPhrase(status), status, detail }),
        "application/problem+json");
}

/// <summary>What a caller may do. Each level includes those before it.</summary>
internal enum Access
{
    Public,
    Mitigate,
    Operate,
}

/// <summary>A route under /api/v1. A segment in braces matches any text.</summary>
internal sealed record Route(string Method, string Pattern, Func<ApiCall, Task<ApiReply>> Handle, Access Needs = Access.Operate)
{
    private readonly string[] _segments = Pattern.Split('/');

    public Dictionary<string, string>? Match(string[] segments)
    {
        if (segments.Length != _segments.Length || _segments.Where((own, i) => own[0] != '{' && own != segments[i]).Any())
            return null;
        return _segments.Zip(segments).Where(pair => pair.First[0] == '{').ToDictionary(pair => pair.First[1..^1], pair => pair.Second);
    }
}

/// <summary>The routes of one part of the API.</summary>
internal interface IRoutes
{
    IEnumerable<Route> Routes { get; }
}
