using Microsoft.Extensions.Caching.Memory;

namespace SpamPipeline.Service.Storage;

/// <summary>Keeps recently used values that never change, such as calibrations and plans.</summary>
internal sealed class ImmutableCache : IDisposable
{
    private const int MostValues = 128;

    private static readonly TimeSpan KeptUnusedFor = TimeSpan.FromMinutes(30);

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = MostValues });

    /// <summary>Loads a value unless it is kept. A load that throws keeps nothing.</summary>
    /// <param name="key">Compared by value, as a string or a record is.</param>
    /// <param name="load">Reads the value from the store.</param>
    public async Task<T> GetAsync<T>(object key, Func<Task<T>> load)
        where T : class
    {
        var typedKey = (typeof(T), key);
        if (_cache.Get<T>(typedKey) is { } kept)
            return kept;
        var loaded = await load();
        return _cache.Set(
            typedKey,
            loaded,
            new MemoryCacheEntryOptions { Size = 1, SlidingExpiration = KeptUnusedFor }
        );
    }

    public void Forget<T>(object key) => _cache.Remove((typeof(T), key));

    public void Clear() => _cache.Clear();

    public void Dispose() => _cache.Dispose();
}
