using SpamPipeline.Service.Storage;

namespace SpamPipeline.Functions.Tests;

[Slow("runs Azure's storage emulator")]
public sealed class AzureStoreTests(Azurite azurite) : StoreContract
{
    private protected override Task<IStore> OpenAsync() => azurite.NewStoreAsync();
}

[Slow("runs Azure's storage emulator")]
public sealed class AzureHistoryTests(Azurite azurite) : HistoryContract
{
    protected override int Schedules => 4;

    private protected override Task<IStore> OpenAsync() => azurite.NewStoreAsync();
}

[Slow("runs Azure's storage emulator")]
public sealed class AzureMigrationTests(Azurite azurite) : MigrationContract
{
    private protected override Task<IStore> OpenAsync() => azurite.NewStoreAsync();
}
