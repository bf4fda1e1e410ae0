using System.Text;

namespace SpamPipeline.Engine;

/// <summary>The numbers are known to _native.py.</summary>
internal enum Status
{
    Succeeded,
    InvalidInput,
    Running,
    OutOfMemory,
    Failed,
}

/// <summary>What a call came to. Unless it succeeded, its contents are the message.</summary>
internal sealed record Answer(Status Status, IReadOnlyList<byte[]> Contents)
{
    public static Answer OutOfMemory { get; } = new(Status.OutOfMemory, []);

    /// <summary>Runs the operation that the first input names.</summary>
    public static Answer To(ReadOnlyMemory<byte>[] inputs)
    {
        var operation = Operations.Find(Encoding.UTF8.GetString(inputs[0].Span));
        return new Answer(Status.Succeeded, operation(new Call(inputs[1], new Attachments(inputs[2..]))));
    }

    public static Answer Of(Exception error) =>
        error switch
        {
            // A parallel loop wraps what its body throws.
            AggregateException { InnerException: { } first } => Of(first),
            InvalidInputException => new Answer(Status.InvalidInput, [Encoding.UTF8.GetBytes(error.Message)]),
            _ when Core.OutOfMemory.Caused(error) => OutOfMemory,
            _ => new Answer(Status.Failed, [Encoding.UTF8.GetBytes(error.ToString())]),
        };
}
