using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Hosting;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Hosting;

internal static class LocalHost
{
    /// <summary>Adds the pipeline on the SQLite store and queue in a folder.</summary>
    public static IServiceCollection AddLocalHost(this IServiceCollection services, string dataFolder) =>
        services
            .AddSpamPipeline()
            .AddSingleton(_ => new Database(dataFolder))
            .AddSingleton<IStore, SqliteStore>()
            .AddSingleton<IHealthProbe, FileProbe>()
            .AddSingleton<SqliteQueue>()
            .AddSingleton<IMessageQueue>(provider => provider.GetRequiredService<SqliteQueue>())
            .AddSingleton<QueueWorker>();
}
