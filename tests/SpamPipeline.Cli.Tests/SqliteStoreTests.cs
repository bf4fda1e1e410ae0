using System.Collections.Concurrent;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Tests;

public sealed class SqliteStoreTests : StoreContract, IDisposable
{
    private readonly SqliteStores _stores = new();

    public void Dispose() => _stores.Dispose();

    private protected override Task<IStore> OpenAsync() => _stores.OpenAsync();
}

public sealed class SqliteHistoryTests : HistoryContract, IDisposable
{
    private readonly SqliteStores _stores = new();

    protected override int Schedules => 50;

    public void Dispose() => _stores.Dispose();

    private protected override Task<IStore> OpenAsync() => _stores.OpenAsync();
}

public sealed class SqliteMigrationTests : MigrationContract, IDisposable
{
    private readonly SqliteStores _stores = new();

    public void Dispose() => _stores.Dispose();

    private protected override Task<IStore> OpenAsync() => _stores.OpenAsync();
}

/// <summary>Stores in temporary folders.</summary>
internal sealed class SqliteStores : IDisposable
{
    private readonly ConcurrentBag<(Workspace Folder, Database Database)> _opened = [];

    public Task<IStore> OpenAsync()
    {
        var folder = new Workspace();
        var database = new Database(folder.Store);
        _opened.Add((folder, database));
        return Task.FromResult<IStore>(new SqliteStore(database));
    }

    public void Dispose()
    {
        foreach (var (folder, database) in _opened)
        {
            database.Dispose();
            folder.Dispose();
        }
    }
}
