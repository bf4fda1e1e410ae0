using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Template;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Functions.Tests.Rpc;

namespace SpamPipeline.Functions.Tests;

/// <summary>
/// Stands in for the Functions host: starts the built app as a process, and drives it over the worker's gRPC protocol.
/// </summary>
internal sealed class FunctionsHost : FunctionRpc.FunctionRpcBase, IAsyncDisposable
{
    /// <summary>The host passes its trace on. The worker exports the logs and spans of one that is sampled.</summary>
    private const string SampledTrace = "00-5d1c0e7a9b3f4c2d8e6a1b0c9d8e7f60-1a2b3c4d5e6f7a8b-01";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly Channel<Streamed> _toWorker = Channel.CreateUnbounded<Streamed>();
    private readonly Channel<Streamed> _replies = Channel.CreateUnbounded<Streamed>();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<Outcome>> _invocations = new();
    private readonly ConcurrentQueue<string?> _output = new();
    private readonly HttpClient _http = new();
    private WebApplication? _server;
    private Process? _worker;

    public static string AppFolder { get; } =
        Path.Combine(
            Repository.Root,
            "functions",
            Path.GetRelativePath(
                Path.Combine(Repository.Root, "tests", "SpamPipeline.Functions.Tests"),
                AppContext.BaseDirectory
            )
        );

    /// <summary>Each function that the worker indexed, with its trigger binding.</summary>
    public Dictionary<string, (string Id, JsonNode Trigger)> Functions { get; } = [];

    /// <summary>What the worker wrote to its console, which the host logs.</summary>
    public string Output => string.Join('\n', _output);

    /// <summary>Sends each request to the one function whose route matches it.</summary>
    public ApiClient Api => Through(null);

    /// <summary>Sent with each request. The host passes a caller's headers on, its key among them.</summary>
    public System.Net.Http.Headers.HttpRequestHeaders Headers => _http.DefaultRequestHeaders;

    public async Task StartAsync(Dictionary<string, string> settings)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(IPAddress.Loopback, 0, listener => listener.Protocols = HttpProtocols.Http2)
            );
        builder.Services.AddSingleton(this).AddRouting().AddGrpc();
        _server = builder.Build();
        _server.MapGrpcService<FunctionsHost>();
        await _server.StartAsync();

        var start = new ProcessStartInfo(
            "dotnet",
            [
                "SpamPipeline.Functions.dll",
                "--functions-uri",
                _server.Urls.Single(),
                "--functions-worker-id",
                "worker",
                "--functions-request-id",
                "request",
                "--functions-grpc-max-message-length",
                "134217728",
            ]
        )
        {
            WorkingDirectory = AppFolder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("APPLICATIONINSIGHTS_CONNECTION_STRING");
        start.Environment.Remove("APPLICATIONINSIGHTS_AUTHENTICATION_STRING");
        start.Environment["FUNCTIONS_WORKER_DIRECTORY"] = start.Environment["FUNCTIONS_APPLICATION_DIRECTORY"] =
            AppFolder;
        foreach (var (name, value) in settings)
            start.Environment[name] = value;
        _worker = Process.Start(start)!;
        _worker.ErrorDataReceived += (_, line) => _output.Enqueue(line.Data);
        _worker.OutputDataReceived += (_, line) => _output.Enqueue(line.Data);
        _worker.BeginErrorReadLine();
        _worker.BeginOutputReadLine();

        Assert.NotNull((await AskAsync(null)).Started);
        var initialized = (
            await AskAsync(
                new()
                {
                    Initialize = new() { HostVersion = "4.1040.0", AppDirectory = AppFolder },
                }
            )
        ).Initialized;
        Check(initialized.Outcome);
        _http.BaseAddress = new Uri(initialized.Capabilities["HttpUri"]);
        Assert.True(_http.BaseAddress.IsLoopback);
        foreach (
            var function in (await AskAsync(new() { Index = new() { AppDirectory = AppFolder } })).Indexed.Functions
        )
        {
            Check((
                    await AskAsync(
                        new()
                        {
                            Load = new() { Id = function.Id, Function = function },
                        }
                    )
                ).Loaded.Outcome);
            var bindings = function.RawBindings.Select(binding => JsonNode.Parse(binding)!);
            Functions[function.Name] = (
                function.Id,
                bindings.Single(binding => binding.Text("type").EndsWith("Trigger", StringComparison.Ordinal))
            );
        }

        // The worker names its HTTP address before it listens there.
        await Eventually.TrueAsync(() =>
            Task.FromResult(
                IPGlobalProperties
                    .GetIPGlobalProperties()
                    .GetActiveTcpListeners()
                    .Any(listener => listener.Port == _http.BaseAddress.Port)
            )
        );
    }

    /// <summary>Asks the worker to end, so that it exports the telemetry that it still holds.</summary>
    public Task StopAsync()
    {
        _toWorker.Writer.TryWrite(new Streamed { Terminate = new Terminate() });
        return _worker!.WaitForExitAsync().WaitAsync(Patience);
    }

    public async Task FireTimerAsync(string function) =>
        Check(await InvokeAsync(function, new Data { Json = """{"IsPastDue":false}""" }));

    /// <summary>Delivers a message to its queue's trigger, and says whether that succeeded.</summary>
    public async Task<bool> DeliverAsync(string queue, string body, int delivery) =>
        (
            await InvokeAsync(
                Functions.Single(function => function.Value.Trigger.Text("queueName") == queue).Key,
                new Data { Text = body },
                delivery: delivery
            )
        ).Status == 1;

    public IEnumerable<string> Serving(string method, string path) =>
        Functions
            .Where(function =>
                function.Value.Trigger["route"] is { } route
                && function
                    .Value.Trigger.Items("methods")
                    .Any(allowed => method.Equals((string)allowed!, StringComparison.OrdinalIgnoreCase))
                && new TemplateMatcher(TemplateParser.Parse((string)route!), []).TryMatch(
                    path.Split('?')[0],
                    new RouteValueDictionary()
                )
            )
            .Select(function => function.Key);

    /// <summary>
    /// Sends requests as the host does: the invocation over gRPC, and the request itself to the worker's own server.
    /// </summary>
    public ApiClient Through(string? function) =>
        new(
            async (method, path, body) =>
            {
                var id = Guid.NewGuid().ToString();
                var http = new Http { Method = method, Url = new Uri(_http.BaseAddress!, path).AbsoluteUri };
                var invocation = InvokeAsync(function ?? Serving(method, path).Single(), new Data { Http = http }, id);
                using var request = new HttpRequestMessage(new HttpMethod(method), path)
                {
                    Content = new ByteArrayContent(body),
                    Headers = { { "x-ms-invocation-id", id }, { "traceparent", SampledTrace } },
                };
                using var response = await _http.SendAsync(request);
                Check(await invocation);
                return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
            }
        );

    public override async Task EventStream(
        IAsyncStreamReader<Streamed> requestStream,
        IServerStreamWriter<Streamed> responseStream,
        ServerCallContext context
    )
    {
        _ = Task.Run(async () =>
        {
            await foreach (var message in _toWorker.Reader.ReadAllAsync(context.CancellationToken))
                await responseStream.WriteAsync(message);
        });
        await foreach (var message in requestStream.ReadAllAsync())
        {
            if (message.Invoked is { } invoked)
                _invocations[invoked.Id].SetResult(invoked.Outcome);
            else if (message.ContentCase != Streamed.ContentOneofCase.None)
                _replies.Writer.TryWrite(message);
        }
    }

    public async ValueTask DisposeAsync()
    {
        _worker?.Kill();
        _worker?.Dispose();
        _http.Dispose();
        if (_server is not null)
            await _server.DisposeAsync();
    }

    private static void Check(Outcome outcome) => Assert.True(outcome.Status == 1, outcome.Fault?.Message);

    private async Task<Streamed> AskAsync(Streamed? request)
    {
        if (request is not null)
            _toWorker.Writer.TryWrite(request);
        var reply = _replies.Reader.ReadAsync().AsTask();
        await Task.WhenAny(reply, _worker!.WaitForExitAsync()).WaitAsync(Patience);
        Assert.True(reply.IsCompleted, $"The worker exited: {Output}");
        return await reply;
    }

    private Task<Outcome> InvokeAsync(string name, Data data, string? id = null, int delivery = 1)
    {
        var (function, trigger) = Functions[name];
        var done = _invocations[id ??= Guid.NewGuid().ToString()] = new(
            TaskCreationOptions.RunContinuationsAsynchronously
        );
        _toWorker.Writer.TryWrite(
            new Streamed
            {
                Invocation = new Invocation
                {
                    Id = id,
                    FunctionId = function,
                    Inputs =
                    {
                        new Input { Name = trigger.Text("name"), Data = data },
                    },
                    Trigger = { ["DeliveryCount"] = new Data { Json = $"{delivery}" } },
                    Trace = new Rpc.Trace { Parent = SampledTrace },
                },
            }
        );
        return done.Task.WaitAsync(Patience);
    }
}
