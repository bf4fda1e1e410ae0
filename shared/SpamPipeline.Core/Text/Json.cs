using System.Runtime.InteropServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>The product's JSON conventions.</summary>
internal static partial class Json
{
    /// <summary>The version of calibration files, saved plans and messages. A store has its own.</summary>
    public const int FormatVersion = 1;

    public const string Fenced = "The text is inside a Markdown code fence; remove the lines that start with ```.";

    private const int OpeningBytes = 1024;

    /// <summary>The text that this thread is binding, which a converter cannot get from its reader.</summary>
    [ThreadStatic]
    private static ReadOnlyMemory<byte> _beingBound;

    /// <summary>What users' JSON may hold beyond the standard.</summary>
    public static JsonReaderOptions Syntax { get; } =
        new()
        {
            MaxDepth = Limits.JsonDepth,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
        };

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
            TypeInfoResolver = JsonTypes.Resolver,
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
            AllowTrailingCommas = Syntax.AllowTrailingCommas,
            ReadCommentHandling = Syntax.CommentHandling,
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
            $"{what} is {Require.Quote(text)}; choose from {string.Join(", ", names.Keys)}."
        );
        return choice;
    }

    /// <summary>Whether a file starts like JSON or a Python value, and so is no table. An empty one counts.</summary>
    public static bool Resembles(ReadOnlyMemory<byte> file) =>
        Opening().IsMatch(TextInput.Opening(TextInput.ToUtf8(file[..Math.Min(file.Length, OpeningBytes)])));

    /// <summary>A table may stand in a Markdown fence, but JSON there would be mistaken for a table.</summary>
    public static void RefuseFenced(string opening) => Require.That(!FencedObject().IsMatch(opening), Fenced);

    /// <summary>Parses a user's file or request body: JSON, or a value as Python prints it.</summary>
    public static JsonDocument Parse(ReadOnlyMemory<byte> file) => AsJsonOrPython(file, ParseJson);

    /// <summary>Reads a user's file or request body into a type. Its counts stay in the file until used.</summary>
    public static T Read<T>(ReadOnlyMemory<byte> file) => Read<T>(file, json => json);

    /// <summary>The same, after a change to its JSON.</summary>
    public static T Read<T>(ReadOnlyMemory<byte> file, Func<ReadOnlyMemory<byte>, ReadOnlyMemory<byte>> rewrite) =>
        AsJsonOrPython(file, json => Bind<T>(rewrite(json), Strict, withLines: json.Span.Contains((byte)'\n')));

    public static T Read<T>(JsonElement element) => Bind<T>(TextOf(element), Strict, withLines: false);

    /// <summary>Reads the known fields of a document that someone else defines.</summary>
    public static T ReadForeign<T>(JsonElement element) => Bind<T>(TextOf(element), Foreign, withLines: false);

    public static ReadOnlyMemory<byte> TextOf(JsonElement element) => JsonMarshal.GetRawUtf8Value(element).ToArray();

    /// <summary>For a converter: passes over a value that is no string, and gives its text without a copy.</summary>
    public static ReadOnlyMemory<byte> TakeText(ref Utf8JsonReader reader)
    {
        if (!_beingBound.Span.Overlaps(reader.ValueSpan, out var offset))
            throw new NotSupportedException($"Only {nameof(Json)}.{nameof(Read)} keeps a value as text.");
        var start = reader.TokenStartIndex;
        reader.Skip();
        return _beingBound.Slice(offset, (int)(reader.BytesConsumed - start));
    }

    /// <summary>Whether text spells any character by its code.</summary>
    public static bool EscapesCodes(ReadOnlySpan<byte> json) => json.IndexOf("\\u"u8) >= 0;

    private static bool IsSyntaxError(Exception error) => error is JsonException or InvalidOperationException;

    private static T AsJsonOrPython<T>(ReadOnlyMemory<byte> file, Func<ReadOnlyMemory<byte>, T> read)
    {
        var text = TextInput.ToUtf8(file);
        Require.That(!text.Span.Trim(" \t\r\n"u8).IsEmpty, "The input is empty; JSON was expected.");
        try
        {
            return read(text);
        }
        catch (Exception error) when (IsSyntaxError(error))
        {
            return AsPython(text, read, error);
        }
    }

    private static T AsPython<T>(ReadOnlyMemory<byte> text, Func<ReadOnlyMemory<byte>, T> read, Exception jsonError)
    {
        var translated = Encoding.UTF8.GetBytes(PythonLiteral.ToJson(TextInput.ToText(text)));
        try
        {
            return read(translated);
        }
        catch (Exception pythonError) when (IsSyntaxError(pythonError))
        {
            // Text that is Python and not JSON fails first at its quotes, which says nothing of its real fault.
            var (error, json) = text.Span.Contains((byte)'"') ? (jsonError, text) : (pythonError, translated);
            throw new InvalidInputException(JsonErrors.ExplainSyntax(error, json), error);
        }
    }

    private static JsonDocument ParseJson(ReadOnlyMemory<byte> text)
    {
        var document = JsonDocument.Parse(
            text,
            new JsonDocumentOptions
            {
                MaxDepth = Syntax.MaxDepth,
                AllowTrailingCommas = Syntax.AllowTrailingCommas,
                CommentHandling = Syntax.CommentHandling,
                AllowDuplicateProperties = false,
            }
        );

        // An escape can spell half a character, which would fail later, wherever that text is first read.
        if (EscapesCodes(text.Span))
            document.RootElement.WriteTo(new Utf8JsonWriter(Stream.Null));
        return document;
    }

    /// <summary>The serializer decides what is refused. The walk before it only explains, and applies limits.</summary>
    private static T Bind<T>(ReadOnlyMemory<byte> json, JsonSerializerOptions options, bool withLines)
    {
        var misfit = JsonShape.Check(json, options.GetTypeInfo(typeof(T)));
        var outer = _beingBound;
        _beingBound = json;
        try
        {
            return JsonSerializer.Deserialize<T>(json.Span, options)
                ?? throw new InvalidInputException("The input is null; an object was expected.");
        }
        catch (JsonException error)
        {
            throw new InvalidInputException(JsonErrors.Explain(misfit ?? JsonErrors.FaultOf(error), withLines), error);
        }
        finally
        {
            _beingBound = outer;
        }
    }

    [GeneratedRegex(@"^\s*```\w*[\s\[]+\{")]
    private static partial Regex FencedObject();

    /// <summary>A bracket, a comment, a Python call such as Counter({, or nothing at all.</summary>
    [GeneratedRegex(@"^\s*([{\[]|//|/\*|[A-Za-z.]+\(\s*[{<]|$)")]
    private static partial Regex Opening();
}
