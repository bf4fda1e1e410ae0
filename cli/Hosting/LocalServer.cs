using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Devices;

namespace SpamPipeline.Cli.Hosting;

/// <summary>Kestrel, the queue's worker and the timers in one process.</summary>
internal static class LocalServer
{
    public static WebApplication Build(
        string dataFolder,
        Site site,
        AccessKeys keys,
        Action<IServiceCollection>? adjust = null
    )
    {
        Require.That(
            site.IsLocal || keys.AreSet,
            $"Other machines could reach that address, so it needs a key. "
                + $"Set {AccessKeys.OperatorVariable} or {AccessKeys.MitigationVariable}, or listen on 127.0.0.1."
        );
        // A mistyped setting should stop the start, and not fail unseen in a timer.
        new HostRetention(Environment.GetEnvironmentVariable).Read();
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(site.Urls);
        LogToStandardError(builder.Logging);
        builder.Services.AddLocalHost(dataFolder).AddHostedService<BackgroundWork>();
        adjust?.Invoke(builder.Services);
        var server = builder.Build();
        var api = server.Services.GetRequiredService<HttpApi>();
        server.Run(context =>
            site.Refusal(context.Request) is { } refusal
                ? HttpApi.SendAsync(context.Response, ApiReply.Problem(StatusCodes.Status403Forbidden, refusal))
                : api.ServeAsync(context, keys.Grant(context.Request))
        );
        return server;
    }

    private static void LogToStandardError(ILoggingBuilder logging) =>
        logging
            .AddSimpleConsole(options => options.SingleLine = true)
            .AddConsole(options => options.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddFilter("Polly", LogLevel.Warning)
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
}
