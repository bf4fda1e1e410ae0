using Microsoft.Extensions.Caching.Memory;

namespace SpamPipeline.Service.Storage;

/// <summary>Keeps recently used values that never change, such as calibrations and plans.</summary>
internal sealed class ImmutableCache : IDisposable
{
    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = 128 });

    /// <summary>Loads a value unless it is kept. A load that throws keeps nothing.</summary>
    public async Task<T> GetAsync<T>(string key, Func<Task<T>> load)
        where T : class =>
        _cache.Get<T>((typeof(T), key))
        ?? _cache.Set(
            (typeof(T), key),
            await load(),
            new MemoryCacheEntryOptions { Size = 1, SlidingExpiration = TimeSpan.FromMinutes(30) }
        );

    public void Dispose() => _cache.Dispose();
}
