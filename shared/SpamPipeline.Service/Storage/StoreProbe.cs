namespace SpamPipeline.Service.Storage;

/// <summary>Asks the store for a row and a blob. Neither exists: it is enough that the store can say so.</summary>
internal sealed class StoreProbe(IStore store) : IHealthProbe
{
    private const string Absent = "health";

    public string Part => "store";

    public async Task CheckAsync()
    {
        await store.ListAsync(Table.Devices, Absent, from: "", before: Keys.End, limit: 1);
        await store.ReadBlobAsync(Absent);
    }
}
