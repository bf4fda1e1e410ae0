using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Testing;

/// <summary>A store of format 1 gives all that it gave, on any store and however its migration goes.</summary>
public abstract class MigrationContract
{
    [Theory]
    [InlineData("format-1")]
    [InlineData("format-1-revised")]
    [Slow("migrates a store many times")]
    public async Task A_migration_that_dies_again_and_again_loses_nothing(string name)
    {
        var (fixture, store) = (new StoredFixture(name), await OpenAsync());
        await fixture.CopyToAsync(store);

        var crashes = 0;
        for (var writes = 0; ; writes += 3)
        {
            using var dying = new TestHost(store);
            dying.Store.Reset(writes);
            await dying.Api.SendAsync("GET", "devices");
            if (!dying.Store.HasDied)
                break;
            crashes++;
        }

        using var host = new TestHost(store);
        await fixture.AssertGivesAllAsync(host.Api);
        await host.Get<Housekeeper>().FinishInterruptedAsync();
        Assert.InRange(crashes, 4, 100);
        Assert.Empty(await store.ListBlobsAsync("calibrations/"));
        Assert.Empty(await store.ListAsync(Table.QubitHistory, "lab", "", Keys.End, 1));
    }

    private protected abstract Task<IStore> OpenAsync();
}
