using Azure.Data.Tables;
using Azure.Storage.Blobs;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Functions.Tests;

[Slow("runs Azure's storage emulator")]
public sealed class AzureStoreTests(Azurite azurite) : StoreContract
{
    private protected override async Task<IStore> OpenAsync()
    {
        var connection = await azurite.NewAccountAsync();
        return new AzureStore(new TableServiceClient(connection), new BlobServiceClient(connection));
    }
}
