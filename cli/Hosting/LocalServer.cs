using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace SpamPipeline.Cli;

/// <summary>Kestrel, the queue's worker and the timers in one process.</summary>
internal static class LocalServer
{
    public static WebApplication Build(string dataFolder, string urls, Action<IServiceCollection>? configure = null)
    {
        foreach (var url in urls.Split(';'))
            CheckUrl(url);
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(urls);
        builder.Logging.AddSimpleConsole(options => options.SingleLine = true)
            .AddConsole(options => options.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddFilter("Polly", LogLevel.Warning)
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        builder.Services.AddLocalHost(dataFolder).AddHostedService<BackgroundWork>();
        configure?.Invoke(builder.Services);
        var server = builder.Build();
        var api = server.Services.GetRequiredService<HttpApi>();
        server.Run(context => api.ServeAsync(context, Access.Operate));
        return server;
    }

    private static void CheckUrl(string url)
    {
        try
        {
            if (BindingAddress.Parse(url) is { Scheme: "http", PathBase: "", Port: >= 0 and <= 65535 })
                return;
        }
        catch (FormatException)
        {
        }

        throw new InvalidInputException($"{Require.Quote(url)} is not an address to listen on. Write it like http://127.0.0.1:5080.");
    }
}
