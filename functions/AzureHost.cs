using Azure.Data.Tables;
using Azure.Identity;
using Azure.Messaging.ServiceBus;
using Azure.Monitor.OpenTelemetry.Exporter;
using Azure.Storage.Blobs;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Hosting;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Functions;

/// <summary>
/// Connects the pipeline to Azure. A connection is a managed identity's endpoint or, for emulators, a connection
/// string.
/// </summary>
internal static class AzureHost
{
    public const string Storage = "AzureWebJobsStorage";
    public const string ServiceBus = "ServiceBus";
    public const string InsightsAuthentication = "APPLICATIONINSIGHTS_AUTHENTICATION_STRING";

    private const string WebServerLogs = "Microsoft.AspNetCore";

    public static IServiceCollection AddAzureHost(this IServiceCollection services, IConfiguration settings) =>
        services
            .AddSpamPipeline()
            .AddSingleton<IStore>(_ => ConnectStore(settings))
            .AddSingleton(_ => ConnectServiceBus(settings))
            .AddSingleton<IMessageQueue, ServiceBusQueue>()
            .AddSingleton<IHealthProbe, ServiceBusQueue>()
            .AddSingleton(new RetryPauses(settings))
            .AddSingleton<ServiceBusDelivery>();

    public static IServiceCollection AddAzureTelemetry(this IServiceCollection services, IConfiguration settings)
    {
        services.AddLogging(LeaveOutRequestLines);
        if (settings["APPLICATIONINSIGHTS_CONNECTION_STRING"] is null)
            return services;
        services
            .AddOpenTelemetry()
            .UseFunctionsWorkerDefaults()
            .WithTracing(tracing => tracing.AddSource(Telemetry.Name))
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name))
            .WithLogging(configureBuilder: null, logging => logging.IncludeScopes = true)
            .UseAzureMonitorExporter(exporter => ConfigureExporter(exporter, settings));
        return services;
    }

    /// <summary>
    /// ASP.NET Core logs each request's address, which may hold a key. A level that is set for the exporter outranks
    /// any general rule, so the exporter has a rule of its own.
    /// </summary>
    private static void LeaveOutRequestLines(ILoggingBuilder logging) =>
        logging
            .AddFilter(WebServerLogs, LogLevel.Warning)
            .AddFilter<OpenTelemetryLoggerProvider>(WebServerLogs, LogLevel.Warning);

    /// <summary>Like the Functions host, the exporter signs in only when its setting asks it to.</summary>
    private static void ConfigureExporter(AzureMonitorExporterOptions exporter, IConfiguration settings)
    {
        // Otherwise an error's log entry is dropped with its trace, once there are more than five a second.
        exporter.EnableTraceBasedLogsSampler = false;
        settings.GetSection("AzureMonitorExporter").Bind(exporter);
        if (settings[InsightsAuthentication] is not null)
            exporter.Credential = Identity(settings, Storage);
    }

    private static AzureStore ConnectStore(IConfiguration settings)
    {
        if (settings[Storage] is { } connectionString)
            return new AzureStore(new TableServiceClient(connectionString), new BlobServiceClient(connectionString));
        var tableUri = new Uri(Needed(settings, Storage, "tableServiceUri"));
        var blobUri = new Uri(Needed(settings, Storage, "blobServiceUri"));
        return new AzureStore(
            new TableServiceClient(tableUri, Identity(settings, Storage)),
            new BlobServiceClient(blobUri, Identity(settings, Storage))
        );
    }

    private static ServiceBusClient ConnectServiceBus(IConfiguration settings)
    {
        if (settings[ServiceBus] is { } connectionString)
            return new ServiceBusClient(connectionString);
        var host = Needed(settings, ServiceBus, "fullyQualifiedNamespace");
        return new ServiceBusClient(host, Identity(settings, ServiceBus));
    }

    private static string Needed(IConfiguration settings, string connection, string name) =>
        settings[$"{connection}:{name}"]
        ?? throw new InvalidOperationException($"Set {connection}__{name}, or a connection string in {connection}.");

    /// <summary>The app's own identity only: no other source of credentials is ever tried.</summary>
    private static ManagedIdentityCredential Identity(IConfiguration settings, string connection) =>
        new(
            settings[$"{connection}:clientId"] is { } id
                ? ManagedIdentityId.FromUserAssignedClientId(id)
                : ManagedIdentityId.SystemAssigned
        );
}
