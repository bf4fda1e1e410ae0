namespace SpamPipeline.Core;

internal static class OutOfMemory
{
    /// <summary>Parallel work and type initializers wrap the error in one of their own.</summary>
    public static bool Caused(Exception? error) =>
        error is not null && (error is OutOfMemoryException || Caused(error.InnerException));
}
