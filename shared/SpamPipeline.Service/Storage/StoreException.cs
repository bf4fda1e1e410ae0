namespace SpamPipeline.Service.Storage;

/// <summary>The store failed, by no fault of the request. The message names the store and the remedy.</summary>
internal class StoreException(string message, Exception? cause = null) : IOException(message, cause)
{
    /// <param name="store">As <see cref="IStore.Name"/> gives it.</param>
    /// <param name="finding">What is wrong with it.</param>
    /// <param name="cause">The error that showed it.</param>
    public static StoreException Damaged(string store, string finding, Exception? cause = null) =>
        new(
            $"{store} is damaged: {finding.TrimEnd('.')}. "
                + "Stop whatever uses it, and restore it from a backup, or move it aside to start an empty one.",
            cause
        );
}

/// <summary>The store cannot write. That is no fault of the request or the message, which can be tried again.</summary>
internal sealed class DiskFullException(Exception cause, string store = "The store")
    : StoreException(
        $"{store} cannot go on: its disk is full or failing. "
            + "What was stored before is safe; free some space and try again.",
        cause
    );
