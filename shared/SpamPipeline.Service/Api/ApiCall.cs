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
    private const int LongestCursor = 900;

    public string Device => Path["device"];

    public string Id => Path["id"];

    public Paging Paging
    {
        get
        {
            var limit = Number<int>("limit") ?? new Paging().Limit;
            var cursor = Text("cursor");
            Require.That(limit is >= 1 and <= LargestPage, $"limit is {limit}; give 1 to {LargestPage}.");
            Require.That(cursor is null || IsCursor(cursor), "cursor must be the next value of the page before.");
            return new Paging(limit, cursor);
        }
    }

    public static T ParseNumber<T>(string text, string name)
        where T : struct, System.Numerics.INumber<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new InvalidInputException(
                $"{name} is {Require.Quote(text)}, which is not a number of the right kind."
            );

    public string? Text(string name) => Query.TryGetValue(name, out var value) ? value.ToString() : null;

    public bool Flag(string name)
    {
        var text = Text(name) ?? bool.FalseString;
        Require.That(bool.TryParse(text, out var flag), $"{name} is {Require.Quote(text)}; give true or false.");
        return flag;
    }

    public T? Number<T>(string name)
        where T : struct, System.Numerics.INumber<T> => Text(name) is { } text ? ParseNumber<T>(text, name) : null;

    public T? Choice<T>(string name)
        where T : struct, Enum => Json.Choice<T>(Text(name), name);

    public DateTimeOffset? Time(string name)
    {
        if (Text(name) is not { } text)
            return null;

        // An offset's plus sign arrives as a space when the caller did not escape it.
        var restored = text.Contains('T') ? text.Replace(' ', '+') : text;
        return UtcTimeConverter.Parse(restored);
    }

    public T Read<T>() => Json.Read<T>(Body);

    /// <summary>Reads a body whose fields are all optional, so that it may be left out.</summary>
    public T ReadOptional<T>() => Json.Read<T>(Body.IsEmpty ? "{}"u8.ToArray() : Body);

    private static bool IsCursor(string text) => text.Length <= LongestCursor && text.All(IsCursorCharacter);

    private static bool IsCursorCharacter(char c) => char.IsAsciiLetterOrDigit(c) || c is '-' or '.' or '_';
}
