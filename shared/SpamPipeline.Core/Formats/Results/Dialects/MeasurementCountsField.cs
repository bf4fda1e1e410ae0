using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// Counts under a name that Braket and qBraid share, though not their bit order. It is Braket's unless the caller says.
/// </summary>
internal sealed class MeasurementCountsField() : Dialect("measurementCounts", "qBraid's measurementCounts")
{
    private static readonly string[] Names =
    [
        "measurement_counts",
        "measurementCounts",
        "measurement_probabilities",
        "measurementProbabilities",
    ];

    public override bool Matches(JsonElement value, ResultDocument document) =>
        Names.Any(name => value.HasObject(name));

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement value, ResultDocument document)
    {
        var field = Names.First(name => value.HasObject(name));
        var order = document.Format.BitOrder ?? BitOrder.Left;
        return CountsObject
            .ReadInOrder(value.Needed(field), Name, document.WithShotsOf(value), order)
            .WithAssumedOrder(
                document.Format,
                $"Bit 0 was taken as the left end of a key in {field}, as Braket has it. "
                    + $"Set bitOrder to left to confirm it, or to right for Qiskit's order, which qBraid may use."
            )
            .Warned(UnusedFields.In(value, [.. Names, "measurements", "num_measured_qubits"]));
    }
}
