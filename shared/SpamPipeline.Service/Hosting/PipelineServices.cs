using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Backends.Ibm;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Dashboard;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Mitigation;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Stages;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Hosting;

internal static class PipelineServices
{
    /// <summary>Adds the pipeline. The host adds an <see cref="IStore"/> and an <see cref="IMessageQueue"/>.</summary>
    public static IServiceCollection AddSpamPipeline(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton(new IbmAccount(Environment.GetEnvironmentVariable));
        IbmClient.AddHttpClients(services);
        return services
            .AddLogging()
            .AddSingleton<Telemetry>()
            .AddSingleton<Documents>()
            .AddSingleton<ImmutableCache>()
            .AddSingleton<DeviceRegistry>()
            .AddSingleton<DeviceSetup>()
            .AddSingleton<CalibrationStore>()
            .AddSingleton<MitigationService>()
            .AddSingleton<BackendCatalog>()
            .AddSingleton<IBackend, SimulatorBackend>()
            .AddSingleton<IBackend, ExternalBackend>()
            .AddSingleton<IBackend, IbmBackend>()
            .AddSingleton<IbmClient>()
            .AddSingleton<SubmissionLimiter>()
            .AddSingleton<Budgets>()
            .AddSingleton<SweepStore>()
            .AddSingleton<SweepStarter>()
            .AddSingleton<SweepControl>()
            .AddSingleton<SweepReports>()
            .AddSingleton<AlertStore>()
            .AddSingleton<DriftMonitor>()
            .AddSingleton<Demo>()
            .AddSingleton<IRoutes, DriftRoutes>()
            .AddSingleton<Scheduler>()
            .AddSingleton<StallWatch>()
            .AddSingleton<ResultIngest>()
            .AddSingleton<JobRunner>()
            .AddSingleton<MessageProcessor>()
            .AddSingleton<IStage, PairCircuitsStage>()
            .AddSingleton<IStage, JobsStage>()
            .AddSingleton<IStage, PairResultsStage>()
            .AddSingleton<IStage, CalibrationsStage>()
            .AddSingleton<HttpApi>()
            .AddSingleton<IRoutes, DeviceRoutes>()
            .AddSingleton<IRoutes, SweepRoutes>()
            .AddSingleton<IRoutes, CalibrationRoutes>()
            .AddSingleton<IRoutes, AnalysisRoutes>()
            .AddSingleton<IRoutes, DashboardRoutes>()
            .AddSingleton<IRoutes, MitigationRoutes>();
    }
}
