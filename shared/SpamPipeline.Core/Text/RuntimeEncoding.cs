using System.Buffers;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace SpamPipeline.Core.Text;

/// <summary>The way in which IBM's RuntimeEncoder writes what JSON has no type for.</summary>
internal sealed class RuntimeEncoding
{
    private const string TypeField = "__type__";
    private const string ValueField = "__value__";
    private const string ArrayType = "ndarray";

    private readonly Inflation _inflation;
    private readonly bool _keepsRowsPacked;

    private RuntimeEncoding(Inflation inflation, bool keepsRowsPacked)
    {
        _inflation = inflation;
        _keepsRowsPacked = keepsRowsPacked;
    }

    public static bool IsEncoded(JsonElement value) => TypeOf(value) is not null;

    public static bool IsPackedArray(JsonElement value) =>
        TypeOf(value) == ArrayType && value.Field(ValueField)?.ValueKind == JsonValueKind.String;

    /// <summary>The .npy file in a packed array.</summary>
    public static Stream ArrayFile(JsonElement array) => Inflation.Zlib(array.Needed(ValueField).GetBytesFromBase64());

    /// <summary>The JSON for a .npy file.</summary>
    public static ReadOnlyMemory<byte> OfArray(ReadOnlyMemory<byte> file) => Written(json => WriteArray(file, json));

    /// <summary>The JSON for a dictionary of .npy files.</summary>
    public static ReadOnlyMemory<byte> OfArrays(IEnumerable<(string Name, ReadOnlyMemory<byte> File)> arrays) =>
        Written(json =>
        {
            json.WriteStartObject();
            foreach (var (name, file) in arrays)
            {
                json.WritePropertyName(name);
                WriteArray(file, json);
            }

            json.WriteEndObject();
        });

    /// <summary>A document with plain JSON for its times, complex numbers, sets, arrays and data frames.</summary>
    public static JsonElement Decode(JsonElement document) => new RuntimeEncoding(new(), false).Rewrite(document);

    /// <summary>As <see cref="Decode"/>, but rows of numbers stay packed, since as lists shots would be huge.</summary>
    public static JsonElement DecodeAroundShots(JsonElement document, Inflation inflation) =>
        new RuntimeEncoding(inflation, true).Rewrite(document);

    private static string? TypeOf(JsonElement value) =>
        value.Field(TypeField) is { ValueKind: JsonValueKind.String } type ? type.GetString() : null;

    private static bool HoldsEncoded(JsonElement value) =>
        value.ValueKind is JsonValueKind.Object or JsonValueKind.Array
        && JsonMarshal.GetRawUtf8Value(value).IndexOf("\"__type__\""u8) >= 0;

    private static bool IsReal(JsonElement parts) =>
        parts.First() is not null
        && parts.GetArrayLength() == 2
        && parts[1].ValueKind == JsonValueKind.Number
        && parts[1].GetDouble() == 0;

    private static ReadOnlyMemory<byte> Written(Action<Utf8JsonWriter> write)
    {
        var text = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(text))
            write(json);
        return text.WrittenMemory;
    }

    private static void WriteArray(ReadOnlyMemory<byte> file, Utf8JsonWriter json)
    {
        using var packed = new MemoryStream();
        using (var packer = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(file.Span);
        json.WriteStartObject();
        json.WriteString(TypeField, ArrayType);
        json.WriteBase64String(ValueField, packed.GetBuffer().AsSpan(0, (int)packed.Length));
        json.WriteEndObject();
    }

    private JsonElement Rewrite(JsonElement document)
    {
        if (!HoldsEncoded(document))
            return document;
        try
        {
            return Json.Parse(Written(json => Write(document, json))).RootElement;
        }
        catch (Exception error) when (error is FormatException or InvalidDataException or IOException)
        {
            throw new InvalidInputException($"An encoded array is damaged or incomplete: {error.Message}", error);
        }
    }

    /// <summary>A sampler's results keep their encoding, since their readers go by it.</summary>
    private void Write(JsonElement value, Utf8JsonWriter json)
    {
        var type = TypeOf(value);
        switch (type, value.Field(ValueField))
        {
            case (ArrayType, { ValueKind: JsonValueKind.String }):
                WriteUnpacked(value, json);
                break;
            case ("complex", { } parts) when IsReal(parts):
                Write(parts[0], json);
                break;
            case ("datetime" or "complex" or "set" or ArrayType, { } plain):
                Write(plain, json);
                break;
            case ("to_json", { ValueKind: JsonValueKind.String } text):
                Copy(Json.Parse(TextInput.FromJsonString(text)).RootElement, json);
                break;
            case (not ("DataBin" or "BitArray"), _) when HoldsEncoded(value):
                WriteParts(value, json);
                break;
            default:
                Copy(value, json);
                break;
        }
    }

    private static void Copy(JsonElement value, Utf8JsonWriter json) =>
        json.WriteRawValue(JsonMarshal.GetRawUtf8Value(value), skipInputValidation: true);

    private void WriteParts(JsonElement value, Utf8JsonWriter json)
    {
        if (value.ValueKind == JsonValueKind.Array)
        {
            json.WriteStartArray();
            foreach (var element in value.EnumerateArray())
                Write(element, json);
            json.WriteEndArray();
            return;
        }

        json.WriteStartObject();
        foreach (var field in value.EnumerateObject())
        {
            json.WritePropertyName(field.Name);
            Write(field.Value, json);
        }

        json.WriteEndObject();
    }

    /// <summary>Beside shots, an array of a type that is not read is a fault only if it is used.</summary>
    private void WriteUnpacked(JsonElement array, Utf8JsonWriter json)
    {
        using var file = ArrayFile(array);
        var header = new NumpyHeader(file);
        if (_keepsRowsPacked && (header.HasNumericRows || header.Type is null))
            Copy(array, json);
        else
            new NumpyArray(header, file, _inflation).WriteLists(json);
    }
}
