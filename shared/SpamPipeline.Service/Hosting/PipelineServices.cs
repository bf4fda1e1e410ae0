using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Dashboard;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Migration;
using SpamPipeline.Service.Mitigation;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Stages;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Hosting;

internal static class PipelineServices
{
    /// <summary>Adds the pipeline. The host adds an <see cref="IStore"/> and an <see cref="IMessageQueue"/>.</summary>
    public static IServiceCollection AddSpamPipeline(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton(LoadLimits.Default);
        services.TryAddSingleton(new IbmAccount(Environment.GetEnvironmentVariable));
        services.TryAddSingleton(new HostRetention(Environment.GetEnvironmentVariable));
        IbmConnections.AddTo(services);
        services.TryAddSingleton(new WebhookSettings(Environment.GetEnvironmentVariable));
        WebhookClient.AddTo(services);
        services.AddLogging();
        AddStores(services);
        AddBackends(services);
        AddSweeps(services);
        AddStages(services);
        AddMonitoring(services);
        AddUpkeep(services);
        AddApi(services);
        return services;
    }

    private static void AddStores(IServiceCollection services) =>
        services
            .AddSingleton<Documents>()
            .AddSingleton<ImmutableCache>()
            .AddSingleton<DeviceRegistry>()
            .AddSingleton<IMigration, StoreMigration>()
            .AddSingleton<KnownCache>()
            .AddSingleton<Derivations>()
            .AddSingleton<Publisher>()
            .AddSingleton<CalibrationImports>()
            .AddSingleton<Wanders>()
            .AddSingleton<QubitHistory>()
            .AddSingleton<DeviceDeletions>()
            .AddSingleton<CalibrationStore>()
            .AddSingleton<SweepStore>()
            .AddSingleton<AlertStore>();

    private static void AddBackends(IServiceCollection services) =>
        services
            .AddSingleton<BackendCatalog>()
            .AddSingleton<DeviceSetup>()
            .AddSingleton<IBackend, SimulatorBackend>()
            .AddSingleton<IBackend, ExternalBackend>()
            .AddSingleton<IBackend, IbmBackend>()
            .AddSingleton<IbmClient>()
            .AddSingleton<IbmJobs>()
            .AddSingleton<SubmissionLimiter>();

    private static void AddSweeps(IServiceCollection services) =>
        services
            .AddSingleton<Budgets>()
            .AddSingleton<ChargeRecord>()
            .AddSingleton<SweepStarter>()
            .AddSingleton<SweepControl>()
            .AddSingleton<SweepReports>()
            .AddSingleton<ResultIngest>()
            .AddSingleton<Demo>();

    private static void AddStages(IServiceCollection services) =>
        services
            .AddSingleton<JobRunner>()
            .AddSingleton<MessageProcessor>()
            .AddSingleton<IStage, PairCircuitsStage>()
            .AddSingleton<IStage, JobsStage>()
            .AddSingleton<IStage, PairResultsStage>()
            .AddSingleton<IStage, CalibrationsStage>();

    private static void AddMonitoring(IServiceCollection services) =>
        services
            .AddSingleton<Telemetry>()
            .AddSingleton<DriftMonitor>()
            .AddSingleton<DriftCheck>()
            .AddSingleton<AlertDelivery>()
            .AddSingleton<DigestOutbox>()
            .AddSingleton<DigestSender>()
            .AddSingleton<Scheduler>()
            .AddSingleton<StallWatch>();

    private static void AddUpkeep(IServiceCollection services) =>
        services
            .AddSingleton<Chores>()
            .AddSingleton<Format1Remains>()
            .AddSingleton<Withdrawals>()
            .AddSingleton<DeviceRemoval>()
            .AddSingleton<Foundations>()
            .AddSingleton<Pruning>()
            .AddSingleton<Housekeeper>();

    private static void AddApi(IServiceCollection services) =>
        services
            .AddSingleton<HttpApi>()
            .AddSingleton<HeavyWork>()
            .AddSingleton<Health>()
            .AddSingleton<IHealthProbe, StoreProbe>()
            .AddSingleton<MitigationService>()
            .AddSingleton<IRoutes, DriftRoutes>()
            .AddSingleton<IRoutes, DeviceRoutes>()
            .AddSingleton<IRoutes, SweepRoutes>()
            .AddSingleton<IRoutes, CalibrationRoutes>()
            .AddSingleton<IRoutes, ProtocolRoutes>()
            .AddSingleton<IRoutes, UndoRoutes>()
            .AddSingleton<IRoutes, AnalysisRoutes>()
            .AddSingleton<IRoutes, DashboardRoutes>()
            .AddSingleton<IRoutes, MitigationRoutes>()
            .AddSingleton<IRoutes, ExperimentRoutes>();
}
