using System.Collections.Concurrent;

namespace SpamPipeline.Service.Storage;

/// <summary>Lets callers who want the same long work done at once share one run of it.</summary>
internal sealed class SingleFlight<T>
{
    private readonly ConcurrentDictionary<object, Lazy<Task<T>>> _running = new();

    public async Task<T> RunAsync(object key, Func<Task<T>> work)
    {
        var run = _running.GetOrAdd(key, new Lazy<Task<T>>(work));
        try
        {
            return await run.Value;
        }
        finally
        {
            _running.TryRemove(KeyValuePair.Create(key, run));
        }
    }
}
