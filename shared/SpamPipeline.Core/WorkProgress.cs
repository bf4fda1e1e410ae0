namespace SpamPipeline.Core;

/// <summary>Lets a caller follow a long calculation, as <see cref="Cancellation"/> lets it stop one.</summary>
internal static class WorkProgress
{
    private static readonly AsyncLocal<Action<double, string>?> Listener = new();

    /// <summary>Until the scope ends, the listener hears this thread's fraction done and stage.</summary>
    public static Scope Observe(Action<double, string> listener)
    {
        var scope = new Scope(Listener.Value);
        Listener.Value = listener;
        return scope;
    }

    /// <exception cref="OperationCanceledException">The caller no longer wants the result.</exception>
    public static void Report(double fraction, string stage)
    {
        Cancellation.Check();
        Listener.Value?.Invoke(fraction, stage);
    }

    internal readonly struct Scope(Action<double, string>? outer) : IDisposable
    {
        public void Dispose() => Listener.Value = outer;
    }
}
