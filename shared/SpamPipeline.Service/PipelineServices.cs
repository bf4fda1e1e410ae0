using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace SpamPipeline.Service;

internal static class PipelineServices
{
    /// <summary>Adds the pipeline. The host adds an <see cref="IStore"/> and an <see cref="IMessageQueue"/>.</summary>
    public static IServiceCollection AddSpamPipeline(this IServiceCollection services)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton(new IbmAccount(Environment.GetEnvironmentVariable));
        IbmClient.AddHttpClients(services);
        return services.AddLogging()
            .AddSingleton<Telemetry>()
            .AddSingleton<Documents>()
            .AddSingleton<ImmutableCache>()
            .AddSingleton<DeviceRegistry>()
            .AddSingleton<CalibrationStore>()
            .AddSingleton<MitigationService>()
            .AddSingleton<Backends>()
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
