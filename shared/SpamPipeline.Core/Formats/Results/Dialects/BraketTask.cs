using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Braket's gate-model task result. Position k of a row or key belongs to measuredQubits[k].</summary>
internal sealed class BraketTask() : Dialect("braket", "Braket's task result")
{
    private const string MeasuredQubits = "measuredQubits";

    private static readonly string[] Understood =
    [
        "braketSchemaHeader",
        "measurements",
        "measurementProbabilities",
        MeasuredQubits,
        "resultTypes",
        "taskMetadata",
        "additionalMetadata",
    ];

    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var hasOutcomes = value.HasList("measurements") || value.HasObject("measurementProbabilities");
        return hasOutcomes && (value.Has(MeasuredQubits) || value.Has("taskMetadata"));
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => WithQubits(Read(value, document), value, document).Warned(UnusedFields.In(value, Understood))];

    private static Counts WithQubits(Counts counts, JsonElement task, ResultDocument document)
    {
        if (task.Field(MeasuredQubits) is not { } listed)
            return counts;
        var measured = Json.Read<int[]>(listed);
        if (measured.Length == counts.Width && BraketQubits.Physical(task, measured) is { } physical)
            return counts.ReadFrom(counts.Origin! with { Qubits = physical });
        return counts.Labelled(measured, MeasuredQubits, document);
    }

    private Counts Read(JsonElement task, ResultDocument document)
    {
        if (task.Field("measurements") is { } rows && rows.First() is not null)
        {
            var shots = ListedShots.Open(rows, document.Width, new CountsFormat { BitOrder = BitOrder.Left });
            return ShotTable.Join([shots], Name, document.Format);
        }

        var withShots = document.WithShotsOf(task.Field("taskMetadata"));
        return CountsObject
            .ReadInOrder(task.Needed("measurementProbabilities"), Name, withShots, BitOrder.Left)
            .FromProbabilities(withShots.Format);
    }
}
