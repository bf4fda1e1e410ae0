using System.Numerics;
using System.Text.Json;

namespace SpamPipeline.Core.Text;

/// <summary>The content of a .npy file. Pickled objects are refused, and never loaded.</summary>
internal sealed class NumpyArray
{
    /// <summary>About what a value or a list takes in JSON that has been parsed.</summary>
    private const int ParsedValueBytes = 16;

    private readonly ReadOnlyMemory<byte> _data;
    private readonly NumpyHeader _header;
    private readonly Inflation _inflation;

    /// <summary>Reads the data that follows a header.</summary>
    public NumpyArray(NumpyHeader header, Stream data, Inflation inflation)
    {
        _header = header;
        _inflation = inflation;
        Type = header.Type
            ?? throw new InvalidInputException(
                "The NumPy array holds objects, records or times. Only numbers, booleans and strings are read, "
                    + "so save it as one of those, or save a dictionary of counts with json.dump."
            );
        _data = inflation.ReadAll(data);
        var declared = header.Shape.Aggregate((double)Type.Bytes, (product, size) => product * size);
        Require.That(
            _data.Length == declared,
            $"The NumPy array has {_data.Length:N0} bytes of data, but its shape ({Require.List(header.Shape)}) needs "
                + $"{declared:N0}. It is cut short, or several arrays were saved into one file."
        );
    }

    public NumpyType Type { get; }

    /// <summary>The column is the last axis, and the row counts through all the others.</summary>
    public Complex Number(long row, int column) => Type.Number(Element(_header.OffsetOf(row, column)));

    /// <summary>Writes it as tolist() would give it. What is not finite becomes null.</summary>
    public void WriteLists(Utf8JsonWriter json) => WriteFrom(axis: 0, place: 0, json);

    private ReadOnlySpan<byte> Element(long offset) => _data.Span.Slice((int)(offset * Type.Bytes), Type.Bytes);

    private void WriteFrom(int axis, long place, Utf8JsonWriter json)
    {
        _inflation.Count(ParsedValueBytes);
        if (axis == _header.Shape.Length)
        {
            var before = json.BytesCommitted + json.BytesPending;
            WriteValue(Element(_header.OffsetOf(place)), json);
            _inflation.Count(json.BytesCommitted + json.BytesPending - before);
            return;
        }

        var size = _header.Shape[axis];
        json.WriteStartArray();
        for (var index = 0; index < size; index++)
            WriteFrom(axis + 1, place * size + index, json);
        json.WriteEndArray();
    }

    private void WriteValue(ReadOnlySpan<byte> element, Utf8JsonWriter json)
    {
        if (Type.IsText)
            json.WriteStringValue(Type.Text(element));
        else if (Type.IsWhole)
            json.WriteNumberValue(Type.Whole(element));
        else if (Type.IsBoolean)
            json.WriteBooleanValue(element[0] != 0);
        else
            WriteNumber(Type.Number(element), json);
    }

    private static void WriteNumber(Complex number, Utf8JsonWriter json)
    {
        if (!Complex.IsFinite(number))
        {
            json.WriteNullValue();
        }
        else if (number.Imaginary == 0)
        {
            json.WriteNumberValue(number.Real);
        }
        else
        {
            json.WriteStartArray();
            json.WriteNumberValue(number.Real);
            json.WriteNumberValue(number.Imaginary);
            json.WriteEndArray();
        }
    }
}
