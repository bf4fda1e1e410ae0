using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace SpamPipeline.Core.Text;

/// <summary>Marks a converter that keeps its value as text, whose later reader has its own limits.</summary>
internal interface IKeepsText;

/// <summary>What is wrong with a value, and where it stands.</summary>
internal sealed record JsonFault(string Path, long Line, string Cause);

/// <summary>
/// Walks JSON beside the type that it is for, and builds nothing. So a list that is too long is refused before it is
/// in memory, and a misfit gets a cause, which the serializer has only in the words of its exception.
/// </summary>
internal sealed class JsonShape
{
    private static readonly ConcurrentDictionary<JsonTypeInfo, Dictionary<string, Slot>> FieldsByType = new();

    private readonly ReadOnlyMemory<byte> _json;
    private readonly List<(string? Name, int Index)> _path = [];
    private readonly Dictionary<Slot, int> _entriesInAll = new(ReferenceEqualityComparer.Instance);
    private JsonFault? _firstMisfit;

    private JsonShape(ReadOnlyMemory<byte> json) => _json = json;

    private string Path =>
        string.Concat(_path.Select(step => step.Name is null ? $"[{step.Index}]" : $".{step.Name}")).TrimStart('.');

    /// <returns>The first value that does not fit its type, if any.</returns>
    /// <exception cref="InvalidInputException">A list is too long, or a key is repeated.</exception>
    /// <exception cref="JsonException">The text is not JSON.</exception>
    public static JsonFault? Check(ReadOnlyMemory<byte> json, JsonTypeInfo type)
    {
        var shape = new JsonShape(json);
        var reader = new Utf8JsonReader(json.Span, Json.Syntax);
        reader.Read();
        shape.Value(ref reader, new Slot(type, Limits.ListEntries));

        // This fails on any text after the value.
        reader.Read();
        return shape._firstMisfit;
    }

    private static JsonTypeInfo Contract(Type type, JsonSerializerOptions options) =>
        options.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);

    private static Dictionary<string, Slot> Fields(JsonTypeInfo type) =>
        type.Properties.ToDictionary(field => field.Name, SlotOf, StringComparer.OrdinalIgnoreCase);

    private static Slot SlotOf(JsonPropertyInfo field)
    {
        var isRead = field.Set is not null || field.AssociatedParameter is not null;
        var type = isRead && field.CustomConverter is null ? Contract(field.PropertyType, field.Options) : null;
        var stated = field.AttributeProvider?.GetCustomAttributes(typeof(MostAttribute), inherit: false);
        var limit = stated?.Cast<MostAttribute>().SingleOrDefault();
        var most = limit?.Entries ?? Limits.ListEntries;
        return new Slot(type, most, TakesNull: field.IsSetNullable || !isRead, field.IsRequired)
        {
            MostInAll = limit is { InAll: > 0 and var inAll } ? inAll : null,
        };
    }

    /// <summary>Null if the token fits. Numbers and other converted values are left to their converters.</summary>
    private static string? Misfit(ref Utf8JsonReader reader, Slot slot)
    {
        var token = reader.TokenType;
        if (token == JsonTokenType.Null)
            return slot.TakesNull ? null : "cannot be null";
        return slot.Type switch
        {
            { Kind: JsonTypeInfoKind.Enumerable } => token == JsonTokenType.StartArray ? null : "must be a list",
            { Kind: not JsonTypeInfoKind.None } => token == JsonTokenType.StartObject ? null : "must be an object",
            { Type.IsEnum: true } => OtherChoice(token == JsonTokenType.String ? reader.GetString() : null, slot.Type),
            { Converter: JsonConverter<bool> } when token is not (JsonTokenType.True or JsonTokenType.False) =>
                "must be true or false",
            { Converter: JsonConverter<string> or UtcTimeConverter } when token != JsonTokenType.String =>
                "must be text in quotation marks",
            _ => null,
        };
    }

    private static string? OtherChoice(string? name, JsonTypeInfo choice)
    {
        var names = Enum.GetNames(choice.Type);
        return names.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? null
            : $"must be one of {string.Join(", ", names.Select(JsonNamingPolicy.CamelCase.ConvertName))}";
    }

    private void Value(ref Utf8JsonReader reader, Slot slot)
    {
        // An escape can spell half a character, which would fail later, wherever that text is first read.
        if (reader is { TokenType: JsonTokenType.String, ValueIsEscaped: true } && Json.EscapesCodes(reader.ValueSpan))
            reader.GetString();
        if (Misfit(ref reader, slot) is { } cause)
            Note(reader.TokenStartIndex, cause);

        if (slot.Type?.Converter is IKeepsText)
            reader.Skip();
        else if (reader.TokenType == JsonTokenType.StartArray)
            List(ref reader, slot);
        else if (reader.TokenType == JsonTokenType.StartObject)
            Mapping(ref reader, slot);
    }

    private void List(ref Utf8JsonReader reader, Slot slot)
    {
        var entry = slot.Entry;
        var index = 0;
        for (; reader.Read() && reader.TokenType != JsonTokenType.EndArray; index++)
        {
            CheckRoom(index, slot, reader.TokenStartIndex);
            _path.Add((null, index));
            Value(ref reader, entry);
            _path.RemoveAt(_path.Count - 1);
        }

        CheckRoomInAll(index, slot, reader.TokenStartIndex);
    }

    private void Mapping(ref Utf8JsonReader reader, Slot slot)
    {
        var start = reader.TokenStartIndex;
        var fields = slot.Type is { Kind: JsonTypeInfoKind.Object } type ? FieldsByType.GetOrAdd(type, Fields) : null;
        var names = new HashSet<string>(fields?.Comparer);
        var entry = slot.Entry;
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var name = reader.GetString()!;
            CheckRoom(names.Count, slot, reader.TokenStartIndex);
            _path.Add((name, 0));
            if (!names.Add(name))
                throw Refusal(reader.TokenStartIndex, "is repeated; give it once");
            var known = fields?.GetValueOrDefault(name);
            if (known is null && slot.RefusesUnknownFields)
                Note(reader.TokenStartIndex, "is not known here; check its spelling or remove it");
            reader.Read();
            Value(ref reader, known ?? entry);
            _path.RemoveAt(_path.Count - 1);
        }

        foreach (var (name, field) in fields ?? [])
        {
            if (field.IsRequired && !names.Contains(name))
                Note(start, $"lacks {Require.Quote(name)}");
        }
    }

    private void CheckRoom(int entries, Slot slot, long position)
    {
        if (entries == slot.Most)
            throw Refusal(position, FormattableString.Invariant($"has more than {slot.Most:N0} entries, the limit"));
    }

    private void CheckRoomInAll(int entries, Slot slot, long position)
    {
        if (slot.MostInAll is not { } most)
            return;
        var inAll = _entriesInAll[slot] = _entriesInAll.GetValueOrDefault(slot) + entries;
        if (inAll > most)
        {
            var cause = FormattableString.Invariant($"and those like it have more than {most:N0} entries in all");
            throw Refusal(position, $"{cause}, the limit. Split the request");
        }
    }

    private void Note(long position, string cause) => _firstMisfit ??= Fault(position, cause);

    private InvalidInputException Refusal(long position, string cause) =>
        new(JsonErrors.Explain(Fault(position, cause), withLine: false));

    private JsonFault Fault(long position, string cause) =>
        new(Path, JsonErrors.LineAt(_json.Span, (int)position), $"{cause}.");

    /// <summary>What a place in the JSON takes. Without a type it takes anything.</summary>
    private sealed record Slot(JsonTypeInfo? Type, int Most, bool TakesNull = true, bool IsRequired = false)
    {
        public int? MostInAll { get; init; }

        /// <summary>A field's limit holds for the lists within its lists too.</summary>
        public Slot Entry => new(Type?.ElementType is { } element ? Contract(element, Type.Options) : null, Most);

        public bool RefusesUnknownFields =>
            Type
                is {
                    Kind: JsonTypeInfoKind.Object,
                    Options.UnmappedMemberHandling: JsonUnmappedMemberHandling.Disallow,
                };
    }
}
