using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Tests;

public sealed class SqliteStoreTests : StoreContract, IDisposable
{
    private readonly Workspace _workspace = new();
    private Database? _database;

    public void Dispose()
    {
        _database?.Dispose();
        _workspace.Dispose();
    }

    private protected override Task<IStore> OpenAsync() =>
        Task.FromResult<IStore>(new SqliteStore(_database = new Database(_workspace.Store)));
}
