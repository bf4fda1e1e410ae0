using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Qiskit's legacy Result, which lists experiments.</summary>
internal sealed class QiskitResult() : Dialect("qiskitResult", "Qiskit's Result")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.Field("results")?.First() is { } first && QiskitExperiment.IsExperiment(first);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        document
            .Circuits(value.Needed("results"))
            .Warned(
                UnusedFields.In(value, "results", "header", "metadata", "qobj_id", "execution_id", "client_version")
            );
}
