using System.Collections.Concurrent;

namespace SpamPipeline.Engine;

/// <summary>What goes with a calibration file.</summary>
/// <param name="Shots">The shots behind each combined error, if the file gives no standard errors.</param>
internal sealed record OpenRequest(long? Shots = null);

/// <summary>The mitigators that Python holds, each by a number, so that a calibration is read only once.</summary>
internal static class Mitigators
{
    private static readonly ConcurrentDictionary<long, Mitigator> ByHandle = new();
    private static long _lastHandle;

    /// <summary>Reads the calibration file that is attached, and replies with a handle.</summary>
    public static IReadOnlyList<byte[]> Open(Call call)
    {
        var calibration = CalibrationFile.Read(call.Attachments[0], call.Read<OpenRequest>().Shots);
        var handle = Interlocked.Increment(ref _lastHandle);
        ByHandle[handle] = new Mitigator(calibration);
        return Call.Reply(handle);
    }

    public static IReadOnlyList<byte[]> Close(Call call) => Call.Reply(ByHandle.TryRemove(call.Read<long>(), out _));

    public static Mitigator Get(long handle) =>
        ByHandle.GetValueOrDefault(handle) ?? throw new InvalidInputException("The mitigator is closed.");
}
