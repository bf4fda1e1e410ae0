using System.Runtime.InteropServices;
using System.Text;

namespace SpamPipeline.Engine;

/// <summary>What a call came to. Unless it succeeded, its one output is the message.</summary>
internal enum Status
{
    Succeeded,
    InvalidInput,
    Cancelled,
    OutOfMemory,
    Failed,
}

/// <summary>The native library's functions. No exception may leave them, since that would end the process.</summary>
internal static unsafe class Exports
{
    /// <summary>Runs an operation. The first input is its name, and the second its request as JSON.</summary>
    /// <param name="inputs">They belong to the caller, and must last until this returns.</param>
    /// <param name="outputs">Is set to buffers that the caller must pass to <see cref="Free"/>.</param>
    [UnmanagedCallersOnly(EntryPoint = "spam_call")]
    public static Status Call(NativeBuffers* inputs, NativeBuffers* outputs)
    {
        *outputs = default;
        try
        {
            var (status, reply) = Run(inputs);
            *outputs = NativeBuffers.CopyOf(reply);
            return status;
        }
        catch (OutOfMemoryException)
        {
            return Status.OutOfMemory;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "spam_free")]
    public static void Free(NativeBuffers* outputs) => outputs->Free();

    private static (Status Status, IReadOnlyList<byte[]> Reply) Run(NativeBuffers* inputs)
    {
        try
        {
            var buffers = inputs->AsMemory();
            var operation = Operations.Find(Encoding.UTF8.GetString(buffers[0].Span));
            return (Status.Succeeded, operation(new Call(buffers[1], buffers[2..])));
        }
        catch (InvalidInputException error)
        {
            return (Status.InvalidInput, [Encoding.UTF8.GetBytes(error.Message)]);
        }
        catch (OperationCanceledException)
        {
            return (Status.Cancelled, []);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return (Status.Failed, [Encoding.UTF8.GetBytes(error.ToString())]);
        }
    }
}
