using System.Diagnostics.CodeAnalysis;

namespace SpamPipeline.Engine;

/// <summary>A call on a thread of the engine's, which its caller may leave at any time.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Neither field is asked for a timer or a wait handle.")]
internal sealed class RunningCall
{
    private readonly CancellationTokenSource _cancellation = new();
    private readonly ManualResetEventSlim _finished = new();
    private Answer? _answer;
    private volatile float _fractionDone;

    /// <summary>It stays 0 for work that reports no progress.</summary>
    public double FractionDone => _fractionDone;

    /// <summary>Works on copies, since the caller's bytes may be gone before the work has stopped.</summary>
    public static RunningCall Start(ReadOnlyMemory<byte>[] inputs)
    {
        var copies = Array.ConvertAll(inputs, input => new ReadOnlyMemory<byte>(input.ToArray()));
        var call = new RunningCall();
        Worker.Run(() => call.Run(copies), then: call._finished.Set);
        return call;
    }

    /// <summary>The answer, or null if it is not ready in time.</summary>
    public Answer? Wait(int milliseconds) => _finished.Wait(milliseconds) ? _answer : null;

    public void Cancel() => _cancellation.Cancel();

    private void Run(ReadOnlyMemory<byte>[] inputs)
    {
        try
        {
            _answer = AnswerOrError(inputs);
        }
        catch (OutOfMemoryException)
        {
            _answer = Answer.OutOfMemory;
        }
    }

    private Answer AnswerOrError(ReadOnlyMemory<byte>[] inputs)
    {
        try
        {
            using var scope = LoopScheduler.Enter(_cancellation.Token);
            using var progress = WorkProgress.Observe((fraction, _) => _fractionDone = (float)fraction);
            return Answer.To(inputs);
        }
        catch (Exception error)
        {
            return Answer.Of(error);
        }
    }
}
