using System.Net;
using System.Net.Http.Headers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Http.Resilience;
using Polly;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>
/// The two HTTP clients that reach IBM. Neither follows a redirect or logs, so the key and the token go nowhere else.
/// </summary>
internal static class IbmConnections
{
    /// <summary>The client for requests that do no harm when repeated.</summary>
    public const string Retrying = "ibm";

    /// <summary>The client that sends a request only once.</summary>
    public const string Once = "ibm-once";

    private const int MostRetries = 3;

    private static readonly TimeSpan RequestTimeout = TimeSpan.FromMinutes(3);
    private static readonly TimeSpan TimeoutOfAllRetries = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan ReusedConnectionLifetime = TimeSpan.FromMinutes(5);

    public static void AddTo(IServiceCollection services)
    {
        // A fresh connection each time, since .NET itself may repeat a request that failed on a reused one.
        AddClient(services, Once, connectionLifetime: TimeSpan.Zero);
        AddClient(services, Retrying, ReusedConnectionLifetime).AddResilienceHandler("retry", AddRetries);
    }

    private static IHttpClientBuilder AddClient(
        IServiceCollection services,
        string name,
        TimeSpan connectionLifetime
    ) =>
        services
            .AddHttpClient(name, Configure)
            .RemoveAllLoggers()
            .ConfigurePrimaryHttpMessageHandler(() =>
                new SocketsHttpHandler
                {
                    AllowAutoRedirect = false,
                    AutomaticDecompression = DecompressionMethods.All,
                    PooledConnectionLifetime = connectionLifetime,
                }
            );

    private static void Configure(HttpClient client)
    {
        var version = typeof(IbmConnections).Assembly.GetName().Version?.ToString(fieldCount: 3);
        client.DefaultRequestHeaders.UserAgent.Add(new ProductInfoHeaderValue("SpamPipeline", version));
        client.Timeout = RequestTimeout;
    }

    private static void AddRetries(
        ResiliencePipelineBuilder<HttpResponseMessage> pipeline,
        ResilienceHandlerContext context
    )
    {
        var account = context.ServiceProvider.GetRequiredService<IbmAccount>();
        pipeline.TimeProvider = TimeProvider.System;
        pipeline.AddTimeout(TimeoutOfAllRetries);
        pipeline.AddRetry(new HttpRetryStrategyOptions { MaxRetryAttempts = MostRetries, Delay = account.RetryDelay });
    }
}
