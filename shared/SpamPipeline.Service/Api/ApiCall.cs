using System.Globalization;
using Microsoft.AspNetCore.Http;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Api;

/// <summary>A request that matched a route.</summary>
internal sealed record ApiCall(
    IReadOnlyDictionary<string, string> Path,
    IQueryCollection Query,
    ReadOnlyMemory<byte> Body
)
{
    private const int LargestPage = 1000;

    public string Device => Path["device"];

    public string Id => Path["id"];

    public Paging Paging
    {
        get
        {
            var (limit, cursor) = (
                Text("limit") is { } text ? Number<int>(text, "limit") : new Paging().Limit,
                Text("cursor")
            );
            Require.That(limit is >= 1 and <= LargestPage, $"limit is {limit}; give 1 to {LargestPage}.");
            Require.That(
                cursor is null
                    || (
                        cursor.Length <= 900 && cursor.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' or '_')
                    ),
                "cursor must be the next value of the page before."
            );
            return new Paging(limit, cursor);
        }
    }

    public static T Number<T>(string text, string name)
        where T : struct, System.Numerics.INumber<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidInputException(
                $"{name} is {Require.Quote(text)}, which is not a number of the right kind."
            );

    public string? Text(string name) => Query.TryGetValue(name, out var value) ? value.ToString() : null;

    /// <summary>An offset's plus sign arrives as a space when the caller did not escape it.</summary>
    public DateTimeOffset? Time(string name) =>
        Text(name) is { } time ? UtcTimeConverter.Parse(time.Contains('T') ? time.Replace(' ', '+') : time) : null;

    public T Read<T>() => Json.Read<T>(Body);

    /// <summary>Reads a body whose fields are all optional, so that it may be left out.</summary>
    public T ReadOptional<T>() => Json.Read<T>(Body.IsEmpty ? "{}"u8.ToArray() : Body);
}
