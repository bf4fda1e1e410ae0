using Microsoft.Extensions.Caching.Memory;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Service.Calibrations;

/// <summary>What is known at an entry.</summary>
/// <param name="Calibration">Under the entry's own id if it is what was published, and else under a revision's.</param>
/// <param name="IsKept">Whether the store has its snapshot.</param>
internal sealed record Known(Calibration Calibration, bool IsKept);

/// <summary>
/// Keeps what this process has read or derived. A key holds its version, so no value goes out of date.
/// </summary>
internal sealed class KnownCache : IDisposable
{
    /// <summary>A page of one qubit's history on 156 qubits, and then some. That is up to 150 MB.</summary>
    private const int MostQubits = 48_000;

    /// <summary>What a calibration takes besides its qubits, in qubits.</summary>
    private const int Overhead = 8;

    private static readonly TimeSpan KeptUnusedFor = TimeSpan.FromMinutes(30);

    private readonly MemoryCache _cache = new(
        new MemoryCacheOptions { SizeLimit = MostQubits, CompactionPercentage = 0.2 }
    );

    public Known? Find(DeviceKey device, string entryId, long version) => _cache.Get<Known>((device, entryId, version));

    public Known Add(DeviceKey device, string entryId, long version, Known known)
    {
        var size = known.Calibration.Qubits.Count + Overhead;
        var options = new MemoryCacheEntryOptions { Size = size, SlidingExpiration = KeptUnusedFor };
        return _cache.Set((device, entryId, version), known, options);
    }

    public void Dispose() => _cache.Dispose();
}
