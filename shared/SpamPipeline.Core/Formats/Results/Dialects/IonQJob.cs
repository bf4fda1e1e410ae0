using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>IonQ's job: probabilities by whole numbers whose lowest bit is qubit 0.</summary>
internal sealed class IonQJob() : Dialect("ionq", "IonQ's job")
{
    private static readonly string[] Understood =
    [
        "data",
        "qubits",
        "type",
        "metadata",
        "gate_counts",
        "request",
        "start",
        "response",
        "execution_time",
        "predicted_execution_time",
    ];

    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var countsItsQubits = value.Field("qubits")?.ValueKind == JsonValueKind.Number;
        var isJob = value.Has("target") || (countsItsQubits && value.Has("status"));
        return isJob && value.Field("data")?.HasObject("histogram") == true;
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement job, ResultDocument document)
    {
        var data = job.Needed("data");
        var format = document.WithShotsOf(data).WithShotsOf(job).Format with { Radix = Radix.Decimal };
        var numbers = document with { Width = document.Width ?? job.Whole<int>("qubits"), Format = format };
        return CountsObject
            .ReadInOrder(data.Needed("histogram"), Name, numbers, BitOrder.Right)
            .FromProbabilities(format)
            .Named(job.Field("name")?.AsText())
            .Warned([.. UnusedFields.In(job, Understood), .. UnusedFields.In(data, "histogram")]);
    }
}
