using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A field named histogram, taken as IonQ's unless the caller or its keys say otherwise.</summary>
internal sealed class HistogramField() : Dialect("histogram", shape: null)
{
    public override bool Matches(JsonElement value, ResultDocument document) => value.HasObject(Name);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement value, ResultDocument document)
    {
        var histogram = value.Needed(Name);
        var format = document.WithShotsOf(value).Format;
        var radix = format.Radix ?? (CountsObject.HasBitStrings(histogram, document.Width) ? null : Radix.Decimal);
        var withRadix = document with { Format = format with { Radix = radix } };
        return CountsObject
            .ReadInOrder(histogram, Name, withRadix, format.BitOrder ?? BitOrder.Right)
            .WithAssumedOrder(
                format,
                "Bit 0 was taken as the lowest bit of a key in histogram, as IonQ has it. "
                    + "Set bitOrder to right to confirm it, or to left for Cirq's order."
            )
            .Warned(UnusedFields.In(value, Name));
    }
}
