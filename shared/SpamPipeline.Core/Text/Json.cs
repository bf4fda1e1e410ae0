using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>The product's JSON conventions, and errors in a user's terms.</summary>
internal static partial class Json
{
    /// <summary>The version of every stored document and message.</summary>
    public const int FormatVersion = 1;

    /// <summary>For replies and stored documents.</summary>
    public static JsonSerializerOptions Options { get; } =
        new(JsonSerializerDefaults.Web)
        {
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            NumberHandling = JsonNumberHandling.Strict,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            MaxDepth = Limits.JsonDepth,
            Converters =
            {
                new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
                new UtcTimeConverter(),
                new WholeNumberConverter<int>(),
                new WholeNumberConverter<long>(),
            },
        };

    public static JsonSerializerOptions Indented { get; } = new(Options) { WriteIndented = true, NewLine = "\n" };

    /// <summary>For users' input, where a misspelt or repeated field would otherwise be dropped in silence.</summary>
    private static JsonSerializerOptions Strict { get; } =
        new(Options)
        {
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            AllowDuplicateProperties = false,
            AllowTrailingCommas = true,
            ReadCommentHandling = JsonCommentHandling.Skip,
            Converters = { new FiniteNumberConverter() },
        };

    private static JsonSerializerOptions Foreign { get; } =
        new(Strict) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Skip };

    public static byte[] Write<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    /// <summary>An enum's value by the name that it has in JSON.</summary>
    public static string Name<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    /// <summary>Reads an enum's value from a flag or a query parameter.</summary>
    public static T? Choice<T>(string? text, string what)
        where T : struct, Enum
    {
        if (text is null)
            return null;
        var names = Enum.GetValues<T>().ToDictionary(Name, StringComparer.OrdinalIgnoreCase);
        Require.That(
            names.TryGetValue(text, out var choice),
            $"{what} is {Require.Quote(text)}; choose from {Require.List(names.Keys)}."
        );
        return choice;
    }

    /// <summary>Whether a file starts like JSON or a Python value, and so is no table. An empty one counts.</summary>
    public static bool Resembles(ReadOnlyMemory<byte> file) =>
        Opening().IsMatch(TextInput.ToText(file[..Math.Min(file.Length, 1024)]));

    /// <summary>Parses a user's file or request body: JSON, or a value as Python prints it.</summary>
    public static JsonDocument Parse(ReadOnlyMemory<byte> file)
    {
        var text = TextInput.ToUtf8(file);
        Require.That(!text.Span.Trim(" \t\r\n"u8).IsEmpty, "The input is empty; JSON was expected.");
        try
        {
            return ParseJson(text);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            try
            {
                return ParseJson(System.Text.Encoding.UTF8.GetBytes(PythonLiteral.ToJson(TextInput.ToText(text))));
            }
            catch (Exception second) when (second is JsonException or InvalidOperationException)
            {
                // Text that is Python and not JSON fails first at its quotes, which says nothing of its real fault.
                error = text.Span.Contains((byte)'"') ? error : second;
            }

            var place = error is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "";
            var cause = Require.Printable(Position().Replace(error.Message, ""));
            var hint = NotFinite().IsMatch(TextInput.ToText(text))
                ? " It holds NaN or an infinity, which no field takes."
                : "";
            throw new InvalidInputException($"The input is not valid JSON{place}: {cause}{hint}", error);
        }
    }

    /// <summary>Reads a user's file or request body into a type.</summary>
    public static T Read<T>(ReadOnlyMemory<byte> file)
    {
        using var document = Parse(file);
        return Read<T>(document.RootElement);
    }

    public static T Read<T>(JsonElement element) => Bind<T>(element, Strict);

    /// <summary>Reads the known fields of a document that someone else defines.</summary>
    public static T ReadForeign<T>(JsonElement element) => Bind<T>(element, Foreign);

    private static JsonDocument ParseJson(ReadOnlyMemory<byte> text)
    {
        var document = JsonDocument.Parse(
            text,
            new JsonDocumentOptions
            {
                MaxDepth = Limits.JsonDepth,
                AllowTrailingCommas = true,
                AllowDuplicateProperties = false,
                CommentHandling = JsonCommentHandling.Skip,
            }
        );

        // An escape can spell half a character, which would fail later, wherever that text is first read.
        if (text.Span.IndexOf("\\u"u8) >= 0)
            document.RootElement.WriteTo(new Utf8JsonWriter(Stream.Null));
        return document;
    }

    private static T Bind<T>(JsonElement element, JsonSerializerOptions options)
    {
        try
        {
            return element.Deserialize<T>(options)
                ?? throw new InvalidInputException("The input is null; an object was expected.");
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(Explain(error), error);
        }
    }

    private static string Explain(JsonException error)
    {
        var path = error.Path?.TrimStart('$', '.') ?? "";
        var field = path == "" ? "The input" : $"The field {Require.Quote(path)}";
        var message = Position().Replace(error.Message, "");
        if (message.Contains("could not be mapped", StringComparison.Ordinal))
            return $"{field} is not known here; check its spelling or remove it.";
        if (Missing().Match(message) is { Success: true } missing)
            return $"{field} lacks {missing.Groups[1].Value.TrimEnd('.')}.";
        if (message.Contains("null values", StringComparison.Ordinal))
            return $"{field} cannot be null.";
        if (Target().Match(message) is not { Success: true } target)
            return $"{field} cannot be used: {message}";
        var type = typeof(Json).Assembly.GetType(target.Groups[1].Value);
        return type is { IsEnum: true }
            ? $"{field} must be one of {string.Join(", ", Enum.GetNames(type).Select(JsonNamingPolicy.CamelCase.ConvertName))}."
            : $"{field} has the wrong type of value.";
    }

    [GeneratedRegex(@"\s*(Path: .*|LineNumber: .*)$", RegexOptions.Singleline)]
    private static partial Regex Position();

    [GeneratedRegex(@"^\s*([{\[]|//|/\*|[A-Za-z.]+\(\s*[{<]|$)")]
    private static partial Regex Opening();

    [GeneratedRegex(@"[:,\[(]\s*-?(NaN|nan|Infinity|inf)\s*[,\]})]", RegexOptions.NonBacktracking)]
    private static partial Regex NotFinite();

    [GeneratedRegex(@"missing required properties[^:]*: (.*)")]
    private static partial Regex Missing();

    [GeneratedRegex(@"could not be converted to (?:System\.Nullable`1\[)?([\w.]*\w)")]
    private static partial Regex Target();
}
