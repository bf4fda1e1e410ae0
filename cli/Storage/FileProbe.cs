using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Storage;

/// <summary>Looks at the store's file for damage each time, and scans it when that is due.</summary>
internal sealed class FileProbe(Database database, TimeProvider clock) : IHealthProbe
{
    /// <summary>Every size of page is a multiple of this.</summary>
    private const int SmallestPage = 512;

    /// <summary>After a long scan comes a rest so many times as long.</summary>
    private const int RestFactor = 50;

    private static readonly TimeSpan LongScan = TimeSpan.FromMilliseconds(250);

    /// <summary>A caller waits no longer for a scan, and is then given the verdict of the one before.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    /// <summary>A failing disk changes no file's time, so even a store that is not written is scanned again.</summary>
    private static readonly TimeSpan VerdictLife = TimeSpan.FromMinutes(1);

    /// <summary>Writes that are closer than this may leave a file with the same time.</summary>
    private static readonly TimeSpan FileTimeStep = TimeSpan.FromSeconds(2);

    private Task _scanning = Task.CompletedTask;
    private volatile Scan? _last;

    public string Part => "store";

    private StoreFile Store => database.File;

    public async Task CheckAsync()
    {
        var file = new FileInfo(Store.Path);
        if (!file.Exists)
            throw Store.Damaged("the file is gone");
        if (file.Length == 0 || file.Length % SmallestPage != 0)
            throw Store.Damaged("the file is cut short");

        if (_scanning.IsCompleted && IsScanDue())
        {
            _scanning = OwnThreads.RunAsync(ScanAsync);
            await _scanning.WaitAsync(LongestWait, clock).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (_last?.Fault is { } fault)
            throw new StoreException(fault.Message, fault);
    }

    private bool IsScanDue()
    {
        if (_last is not { } last)
            return true;
        var age = clock.GetUtcNow() - last.Started;
        var isResting = last.Took > LongScan && age < last.Took * RestFactor;
        var mayHaveChanged = LastWritten() > last.Started - FileTimeStep;
        return !isResting && (mayHaveChanged || last.Fault is not null || age > VerdictLife);
    }

    private DateTimeOffset LastWritten() => new[] { Store.Path, Store.LogPath }.Max(File.GetLastWriteTimeUtc);

    private Task ScanAsync()
    {
        var started = clock.GetUtcNow();
        var fault = StoreScan.FindFault(Store);
        _last = new Scan(started, clock.GetUtcNow() - started, fault);
        return Task.CompletedTask;
    }

    private sealed record Scan(DateTimeOffset Started, TimeSpan Took, StoreException? Fault);
}
