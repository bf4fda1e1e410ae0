using System.Numerics;
using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A list with a number for each outcome, which could also be that many shots.</summary>
/// <param name="Width">The bits of an outcome.</param>
/// <param name="Sum">The sum of the numbers.</param>
/// <param name="AreOutcomes">Whether each number could be an outcome.</param>
/// <param name="AreBitStrings">Whether each is written with a 0 or 1 for every bit.</param>
internal sealed record NumberList(int Width, double Sum, bool AreOutcomes, bool AreBitStrings)
{
    public int Length => 1 << Width;

    /// <summary>Null unless the value is a list of numbers, none negative, whose length fits the width.</summary>
    public static NumberList? Of(JsonElement value, int? width)
    {
        var length = value.IsList() ? value.GetArrayLength() : 0;
        if (length < 2 || !BitOperations.IsPow2(length))
            return null;
        var bits = BitOperations.Log2((uint)length);
        if (bits != (width ?? bits))
            return null;

        var sum = 0.0;
        var areOutcomes = true;
        var areBitStrings = true;
        foreach (var entry in value.EnumerateArray())
        {
            if (CountsObject.Number(entry) is not (>= 0 and var number))
                return null;
            sum += number;
            areOutcomes &= double.IsInteger(number) && number < length;
            areBitStrings = areBitStrings && IsBitString(entry, width);
        }

        var areQuotedShots = areBitStrings && value[0].ValueKind == JsonValueKind.String;
        return sum > 0 && !areQuotedShots ? new NumberList(bits, sum, areOutcomes, areBitStrings) : null;
    }

    /// <summary>Whether it holds counts by outcome. The caller's shots decide first, and then a radix.</summary>
    public bool IsDense(CountsFormat format)
    {
        var couldBeShots = AreOutcomes || AreBitStrings || format.Radix is not (null or Radix.Decimal);
        if (!couldBeShots)
            return true;
        var shotsDecide = format.Shots is not null && (format.Shots != Length || format.Shots != Sum);
        if (shotsDecide)
            return format.Shots != Length;
        return format.Radix is null && !AreBitStrings;
    }

    private static bool IsBitString(JsonElement entry, int? width)
    {
        var text = entry.AsText() ?? entry.GetRawText();
        return text.Length == (width ?? text.Length) && !text.AsSpan().ContainsAnyExcept('0', '1');
    }
}
