using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Tests;

public sealed class MemoryHistoryTests : HistoryContract
{
    protected override int Schedules => 10_000;

    private protected override Task<IStore> OpenAsync() => Task.FromResult<IStore>(new MemoryStore());
}
