using System.Globalization;
using System.Numerics;
using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// Cirq's multi_measurement_histogram. A key is a tuple with a number for each measurement, whose first qubit is the
/// number's top bit. Nothing shows how many bits each number has.
/// </summary>
internal sealed class CirqTuples() : Dialect("cirqTuples", "Cirq's multi_measurement_histogram")
{
    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var firstKey = value.Fields().Select(entry => entry.Name).FirstOrDefault();
        if (firstKey is not ['(', .., ')'] || document.Format.Radix is not (null or Radix.Decimal))
            return false;
        return CountsObject.IsFlat(value)
            && (document.Format.Widths is not null || !HoldsBits(value, firstKey, document.Width));
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    /// <summary>Whether the keys are tuples of bits, as pytket's are.</summary>
    private static bool HoldsBits(JsonElement counts, string firstKey, int? width)
    {
        var hasTooFewBits = firstKey.Count(char.IsAsciiDigit) < width;
        return !hasTooFewBits && !counts.Fields().Any(entry => entry.Name.AsSpan().ContainsAnyInRange('2', '9'));
    }

    private static string[] Numbers(string key) =>
        key.Trim('(', ')').Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static string AsBits(string key, IReadOnlyList<int> widths)
    {
        var numbers = Numbers(key);
        Require.That(
            numbers.Length == widths.Count,
            $"The key {Require.Quote(key)} has {numbers.Length} numbers, but widths has {widths.Count}."
        );
        return $"({string.Concat(numbers.Zip(widths, (number, width) => AsBits(number, width, key)))})";
    }

    private static string AsBits(string digits, int width, string key)
    {
        var number = BigInteger.Zero;
        var isNumber =
            digits.Length <= width
            && BigInteger.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out number);
        Require.That(
            isNumber && number.GetBitLength() <= width,
            $"In the key {Require.Quote(key)}, {Require.Quote(digits)} is no number of {width} bits. Correct widths."
        );
        return number.ToString("B", CultureInfo.InvariantCulture).TrimStart('0').PadLeft(width, '0');
    }

    private Counts Read(JsonElement counts, ResultDocument document)
    {
        var widths = document.Format.Widths;
        Require.That(
            widths is not null,
            "The keys are not tuples with a 0 or 1 for each qubit listed. If they are from Cirq's "
                + "multi_measurement_histogram, give widths: the number of bits in each measurement, such as 2,1. "
                + "Otherwise list one qubit for each bit. Levels above 1 cannot be mitigated."
        );
        Require.That(
            widths.All(width => width > 0) && widths.Sum(width => (long)width) <= Limits.DeviceQubits,
            $"widths must each be at least 1, and add up to at most {Limits.DeviceQubits}."
        );
        Require.That(
            document.Width is null || document.Width == widths.Sum(),
            $"widths add up to {widths.Sum()} bits, but {document.Width} qubits are listed."
        );
        var keys = new KeyedCounts(document.Width, document.Format with { Radix = null });
        foreach (var entry in counts.EnumerateObject())
            keys.Add(AsBits(entry.Name, widths), CountsObject.Count(entry.Value, entry.Name));
        return keys.ToCounts().ReadFrom(new CountsOrigin(Name, keys.Order));
    }
}
