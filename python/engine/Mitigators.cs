using System.Collections.Concurrent;

namespace SpamPipeline.Engine;

/// <summary>The mitigators that Python holds, each by a number, so that a calibration is read only once.</summary>
internal static class Mitigators
{
    private static readonly ConcurrentDictionary<long, Mitigator> ByHandle = new();
    private static long _lastHandle;

    /// <summary>Reads the calibration file that is attached, and replies with a handle.</summary>
    public static IReadOnlyList<byte[]> Open(Call call)
    {
        var mitigator = new Mitigator(Files.CalibrationOf(call));
        var handle = Interlocked.Increment(ref _lastHandle);
        ByHandle[handle] = mitigator;
        return Call.Reply(handle);
    }

    public static IReadOnlyList<byte[]> Close(Call call) => Call.Reply(ByHandle.TryRemove(call.Read<long>(), out _));

    public static Mitigator Get(long handle) =>
        ByHandle.GetValueOrDefault(handle) ?? throw new InvalidInputException("The mitigator is closed.");
}
