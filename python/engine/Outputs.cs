using System.Runtime.InteropServices;

namespace SpamPipeline.Engine;

/// <summary>What Python holds of one call: the call itself while it runs, and then its reply.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct Outputs
{
    private NativeBuffers _reply;
    private GCHandle _runningCall;

    public RunningCall RunningCall
    {
        readonly get => (RunningCall)_runningCall.Target!;
        set => _runningCall = GCHandle.Alloc(value);
    }

    public Status Set(Answer answer)
    {
        _reply = NativeBuffers.CopyOf(answer.Contents);
        return answer.Status;
    }

    public void Free()
    {
        _reply.Free();
        if (!_runningCall.IsAllocated)
            return;
        RunningCall.Cancel();
        _runningCall.Free();
    }
}
