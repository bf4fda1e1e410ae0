using System.Runtime;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SpamPipeline.Engine;

/// <summary>The native library's functions. No exception may leave them, since that would end the process.</summary>
internal static unsafe class Exports
{
    /// <summary>How long Python goes without running its signal handlers.</summary>
    private const int WaitMilliseconds = 20;

    /// <summary>The runtime starts at the first call of any function. This one lets Python choose the moment.</summary>
    [UnmanagedCallersOnly(EntryPoint = "spam_start")]
    public static void Start()
    {
        // The heap is small and short-lived, so background collections cost more than they save.
        GCSettings.LatencyMode = GCLatencyMode.Batch;
        ReadSettingsOfLocks();
    }

    /// <summary>Starts an operation. The first input is its name, and the second its request as JSON.</summary>
    /// <param name="starts">The inputs. They belong to the caller, and must last until this returns.</param>
    /// <param name="lengths">Their lengths.</param>
    /// <param name="count">Their number.</param>
    /// <param name="isShort">Unless it is 0, the operation may run on the caller's thread.</param>
    /// <param name="outputs">Must be zeroed before, and passed to <see cref="Free"/> after.</param>
    [UnmanagedCallersOnly(EntryPoint = "spam_call")]
    public static Status Call(byte** starts, nint* lengths, int count, int isShort, Outputs* outputs)
    {
        try
        {
            var inputs = new NativeBuffers(starts, lengths, count).AsMemory();
            if (isShort != 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack())
            {
                using var scope = LoopScheduler.Enter(CancellationToken.None);
                return outputs->Set(Answer.To(inputs));
            }

            outputs->RunningCall = RunningCall.Start(inputs);
            return Await(outputs);
        }
        catch (Exception error)
        {
            return Fail(error, outputs);
        }
    }

    /// <summary>Waits a little longer for a call that is still running.</summary>
    [UnmanagedCallersOnly(EntryPoint = "spam_wait")]
    public static Status Wait(Outputs* outputs)
    {
        try
        {
            return Await(outputs);
        }
        catch (Exception error)
        {
            return Fail(error, outputs);
        }
    }

    /// <summary>The fraction done of a call whose last status was that it is running.</summary>
    [UnmanagedCallersOnly(EntryPoint = "spam_progress")]
    public static double Progress(Outputs* outputs) => outputs->RunningCall.FractionDone;

    /// <summary>Frees a call's outputs, and cancels it if it is still running.</summary>
    [UnmanagedCallersOnly(EntryPoint = "spam_free")]
    public static void Free(Outputs* outputs) => outputs->Free();

    [UnmanagedCallersOnly(EntryPoint = "spam_supports_x86_64_v3")]
    public static int SupportsX64V3() => Processor.SupportsX64V3() ? 1 : 0;

    /// <summary>
    /// The runtime reads these when two threads first meet at a lock. If that lock guards the construction of a class
    /// that the reading needs, such as UTF8Encoding, the process ends. So they are first read while one thread runs.
    /// </summary>
    private static void ReadSettingsOfLocks()
    {
        _ = AppContext.GetData("System.Threading.Lock.SpinCount");
        _ = Environment.GetEnvironmentVariable("DOTNET_Lock_SpinCount");
    }

    private static Status Await(Outputs* outputs) =>
        outputs->RunningCall.Wait(WaitMilliseconds) is { } answer ? outputs->Set(answer) : Status.Running;

    private static Status Fail(Exception error, Outputs* outputs)
    {
        try
        {
            return outputs->Set(Answer.Of(error));
        }
        catch (OutOfMemoryException)
        {
            return Status.OutOfMemory;
        }
    }
}
