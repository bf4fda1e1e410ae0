using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Braket's gate-model task result. Position k of a row or key belongs to measuredQubits[k].</summary>
internal sealed class BraketTask() : Dialect(Braket, "Braket's task result")
{
    private const string Braket = "braket";
    private const string MeasuredQubits = "measuredQubits";

    private static readonly string[] Understood =
    [
        "braketSchemaHeader",
        "measurements",
        "measurementProbabilities",
        MeasuredQubits,
        "inputsIndex",
        "resultTypes",
        "taskMetadata",
        "additionalMetadata",
    ];

    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var hasOutcomes = value.HasList("measurements") || value.HasObject("measurementProbabilities");
        return hasOutcomes && (value.Has(MeasuredQubits) || value.Has("taskMetadata"));
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var vendors = value.Field("additionalMetadata");
        var run = new BraketRun(value.Field("taskMetadata"), vendors, vendors?.Field("action"));
        return [() => Read(value, run, document)];
    }

    /// <summary>Reads a task, or one executable of a program set.</summary>
    public static Counts Read(JsonElement task, BraketRun run, ResultDocument document) =>
        WithQubits(Outcomes(task, run, document), task, run, document).Warned(UnusedFields.In(task, Understood));

    private static Counts WithQubits(Counts counts, JsonElement task, BraketRun run, ResultDocument document)
    {
        if (task.Field(MeasuredQubits) is not { } listed)
            return counts;
        var measured = Json.Read<int[]>(listed);
        if (measured.Length == counts.Width && BraketQubits.Physical(run, measured) is { } physical)
            return counts.ReadFrom(counts.Origin! with { Qubits = physical });
        return counts.Labelled(measured, MeasuredQubits, document);
    }

    private static Counts Outcomes(JsonElement task, BraketRun run, ResultDocument document)
    {
        if (task.Field("measurements") is { } rows && rows.First() is not null)
        {
            var shots = document.Shots(rows, document.Width, new CountsFormat { BitOrder = BitOrder.Left });
            return ShotTable.Join([shots], Braket, document.Format);
        }

        var format = document.Format with { Shots = document.Format.Shots ?? run.Shots };
        var withShots = (document with { Format = format }).WithShotsOf(run.Task);
        return CountsObject
            .ReadInOrder(task.Needed("measurementProbabilities"), Braket, withShots, BitOrder.Left)
            .FromProbabilities(withShots.Format);
    }
}
