using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Upkeep;

/// <summary>
/// A device's calibrations as format 1 stored them. Once it is migrated or deleted, they only take up room.
/// </summary>
internal sealed class Format1Remains(Documents documents)
{
    public static string FolderOf(string device) => $"calibrations/{Keys.Text(device)}/";

    public Task DropAsync(string device) =>
        new Chores(documents).DoAsync(new Chore(ChoreKind.DropFormat1, device), async () =>
        {
            await documents.DeletePartitionAsync(Table.Calibrations, Keys.Text(device));
            await documents.DeletePartitionAsync(Table.QubitHistory, Keys.Text(device));
            await documents.DeleteBlobsAsync(FolderOf(device));
        });
}
