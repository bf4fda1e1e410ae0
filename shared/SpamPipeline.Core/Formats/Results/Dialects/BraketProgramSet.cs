using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>The result of Braket's program set, or of one of its programs. Each executable is a circuit.</summary>
internal sealed class BraketProgramSet() : Dialect("braket", "Braket's program set")
{
    private const string Programs = "programResults";
    private const string Executables = "executableResults";
    private const string Header = "braketSchemaHeader";

    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.HasList(Programs) || value.HasList(Executables);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        if (!value.HasList(Programs))
            return OfProgram(value, task: null, document);
        var task = value.Field("taskMetadata");
        var shots = ShotsOfEach(task);
        return Inline(value, Programs)
            .SelectMany(program => OfProgram(program, task, document, shots))
            .Warned(UnusedFields.In(value, Header, Programs, "taskMetadata", "s3Location"));
    }

    /// <summary>One that failed keeps its place, so that the others keep their numbers.</summary>
    private static IEnumerable<Func<Counts>> OfProgram(
        JsonElement program,
        JsonElement? task,
        ResultDocument document,
        long? shots = null
    )
    {
        var run = new BraketRun(task, program.Field("additionalMetadata"), program.Field("source"), shots);
        return Inline(program, Executables)
            .Select(Func<Counts> (executable) => () => BraketTask.Read(Succeeded(executable), run, document))
            .Warned(UnusedFields.In(program, Header, Executables, "source", "additionalMetadata"));
    }

    private static JsonElement.ArrayEnumerator Inline(JsonElement parent, string name)
    {
        var list = parent.Needed(name);
        var path = list.First()?.AsText();
        Require.That(
            path is null,
            $"{name} holds no results, but names other files in S3, such as {Require.Quote(path!)}. "
                + $"Download the task's folder, and give a file from executables."
        );
        return list.EnumerateArray();
    }

    private static JsonElement Succeeded(JsonElement executable)
    {
        if (executable.Field("failureMetadata") is not { } failure)
            return executable;
        var reason = Require.Quote(failure.Field("failureReason")?.AsText() ?? "");
        throw new InvalidInputException($"The executable failed on Braket: {reason}. Choose another with circuit.");
    }

    /// <summary>The executables share the task's shots equally. Null if those that succeeded got fewer.</summary>
    private static long? ShotsOfEach(JsonElement? metadata)
    {
        if (metadata is not { } task || task.Whole<long>("requestedShots") is not { } requested)
            return null;
        var programs = task.Field("programMetadata")?.Elements() ?? [];
        var executables = programs.Sum(program => program.Field("executables")?.Elements().Count() ?? 0);
        if (executables == 0)
            return null;
        var each = requested / executables;
        var succeeded = executables - (task.Whole<long>("totalFailedExecutables") ?? 0);
        return task.Whole<long>("successfulShots") == each * succeeded ? each : null;
    }
}
