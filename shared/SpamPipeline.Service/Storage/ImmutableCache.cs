using Microsoft.Extensions.Caching.Memory;

namespace SpamPipeline.Service.Storage;

/// <summary>Keeps recently used values that never change, such as plans and mitigators.</summary>
internal sealed class ImmutableCache : IDisposable
{
    private const int MostValues = 128;

    private static readonly TimeSpan KeptUnusedFor = TimeSpan.FromMinutes(30);

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = MostValues });

    /// <summary>Loads a value unless it is kept. A load that throws keeps nothing.</summary>
    /// <param name="key">Compared by value, as a string or a record is.</param>
    /// <param name="load">Reads the value from the store.</param>
    public async Task<T> GetAsync<T>(object key, Func<Task<T>> load)
        where T : class => (await FindAsync<T>(key, async () => await load()))!;

    /// <summary>The same for a value that may not exist yet, whose absence is not kept.</summary>
    public async Task<T?> FindAsync<T>(object key, Func<Task<T?>> load)
        where T : class
    {
        var typedKey = (typeof(T), key);
        if (_cache.Get<T>(typedKey) is { } kept)
            return kept;
        var options = new MemoryCacheEntryOptions { Size = 1, SlidingExpiration = KeptUnusedFor };
        return await load() is { } loaded ? _cache.Set(typedKey, loaded, options) : null;
    }

    public void Dispose() => _cache.Dispose();
}
