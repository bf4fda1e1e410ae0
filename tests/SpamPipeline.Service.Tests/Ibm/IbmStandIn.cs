using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Service.Backends.Ibm;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// A strict loopback stand-in for IBM Quantum. Whatever the real service would refuse is noted in <see
/// cref="Violations"/>.
/// </summary>
internal sealed class IbmStandIn : IAsyncDisposable
{
    public const string Key = "secret-key-0123";
    public const string Crn = "crn:v1:bluemix:public:quantum-computing:us-east:a/1:2::";

    private readonly WebApplication _server;
    private readonly TimeProvider _clock;
    private readonly Dictionary<string, DateTimeOffset> _tokens = [];

    public IbmStandIn(TimeProvider clock)
    {
        _clock = clock;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        _server = builder.Build();
        _server.Use(GuardAsync);
        _server.MapPost("/identity/token", TokenAsync);
        var api = _server.MapGroup("/api/v1");
        api.MapGet("backends/{name}/configuration", (string name) =>
            Machines.TryGetValue(name, out var machine)
                ? Results.Json(machine.Configuration)
                : Error(404, "No such backend.")
        );
        api.MapGet("backends/{name}/properties", (string name) => Machines[name].Properties);
        api.MapGet("backends/{name}/status", () => new
            {
                state = true,
                status = Paused ? "paused" : "active",
                length_queue = 3,
            });
        api.MapGet("instances/usage", () =>
            new { usage_limit_reached = Exhausted, time_available_at = "2026-03-20T00:00:00Z" }
        );
        api.MapPost("jobs", (JsonNode body) => Create(body));
        api.MapGet("jobs", (string tags) =>
            new
            {
                jobs = Jobs.Where(job =>
                        job.Tags.Contains(tags) && _clock.GetUtcNow() - job.Created > TimeSpan.FromMinutes(2)
                    )
                    .Select(job => new { job.Id }),
            }
        );
        api.MapGet("jobs/{id}", (string id) => Find(id).Describe(_clock.GetUtcNow()));
        api.MapGet("jobs/{id}/metrics", (string id) => Find(id).Metrics(_clock.GetUtcNow()));
        api.MapGet("jobs/{id}/results", (string id) => Results.Text(Find(id).Result(Encoded), "text/plain"));
        api.MapPost("jobs/{id}/cancel", Cancel);
        _server.StartAsync().GetAwaiter().GetResult();
    }

    public Dictionary<string, IbmMachine> Machines { get; } =
        new()
        {
            ["ibm_cx"] = IbmMachine.Invented("cx"),
            ["ibm_cz"] = IbmMachine.Invented("cz"),
            ["ibm_ecr"] = IbmMachine.Invented("ecr"),
        };

    public List<IbmJob> Jobs { get; } = [];

    public List<string> Violations { get; } = [];

    /// <summary>
    /// Given "METHOD /path", a status to answer instead. A negative one is answered after the work is done, and -1
    /// drops the connection.
    /// </summary>
    public Func<string, int?> Fault { get; set; } = _ => null;

    public Action<IbmJob> OnCreate { get; set; } = _ => { };

    /// <summary>What happens to a job just before a request to cancel it arrives.</summary>
    public Action<IbmJob> OnCancel { get; set; } = _ => { };

    public bool Paused { get; set; }

    public bool Exhausted { get; set; }

    public bool Encoded { get; set; }

    public int TokensIssued { get; private set; }

    public IbmAccount Account(string key = Key) =>
        new(name =>
            name switch
            {
                IbmAccount.KeySetting => key,
                IbmAccount.InstanceSetting => Crn,
                "IBM_QUANTUM_TOKEN_URL" => $"{_server.Urls.Single()}/identity/token",
                _ => $"{_server.Urls.Single()}/api/v1",
            }
        )
        {
            RetryDelay = TimeSpan.Zero,
        };

    public void RevokeTokens() => _tokens.Clear();

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static IResult Error(int status, string message)
    {
        var error = new
        {
            code = 1234,
            message,
            solution = "Ask your administrator.",
            more_info = "https://example.org/errors",
        };
        return Results.Json(new { trace = "trace-77", errors = new[] { error } }, statusCode: status);
    }

    private IbmJob Find(string id) => Jobs.Single(job => job.Id == id);

    private IResult Cancel(string id)
    {
        var job = Find(id);
        OnCancel(job);
        var age = _clock.GetUtcNow() - job.Created;
        if (age >= job.Duration)
            return Error(409, "The job has ended.");
        (job.Ending, job.Duration) = ("Cancelled", age);
        return Results.NoContent();
    }

    private async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        var (request, fault) = (context.Request, Fault($"{context.Request.Method} {context.Request.Path}"));
        if (!request.Headers.UserAgent.ToString().StartsWith("SpamPipeline/", StringComparison.Ordinal))
            Violations.Add($"No User-Agent on {request.Path}");
        if (request.Path.StartsWithSegments("/api"))
        {
            if (
                request.Headers["Service-CRN"] != Crn
                || request.Headers["IBM-API-Version"] != "2026-04-15"
                || request.Headers.Accept != "application/json"
            )
            {
                Violations.Add($"Wrong headers on {request.Path}");
            }

            if (!(_tokens.GetValueOrDefault(request.Headers.Authorization.ToString()) > _clock.GetUtcNow()))
                fault = 401;
        }

        if (fault is null)
        {
            await next(context);
            return;
        }

        if (fault < 0)
            Create((await JsonNode.ParseAsync(request.Body))!);
        context.Response.Headers.Location = "/elsewhere";
        if (fault == -1)
        {
            context.Abort();
            return;
        }

        var trouble = $"Trouble for {request.Headers.Authorization}.";
        var reply = fault == 204 ? Results.NoContent() : Error(Math.Abs(fault.Value), trouble);
        await reply.ExecuteAsync(context);
    }

    private async Task<IResult> TokenAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        if (form["grant_type"] != "urn:ibm:params:oauth:grant-type:apikey" || form["apikey"] != Key)
            return Error(400, $"Unknown key {form["apikey"]}.");
        var token = $"secret-token-{++TokensIssued}";
        _tokens[$"Bearer {token}"] = _clock.GetUtcNow().AddHours(1);
        return Results.Json(
            new
            {
                access_token = token,
                token_type = "Bearer",
                expires_in = 3600,
            }
        );
    }

    private IResult Create(JsonNode body)
    {
        try
        {
            Assert.True(
                Jobs.Count(job => _clock.GetUtcNow() - job.Created < TimeSpan.FromMinutes(1)) < 5,
                "More than five jobs in a minute."
            );
            Jobs.Add(new IbmJob($"job{Jobs.Count}", _clock.GetUtcNow(), body, Machines[body.Text("backend")]));
            OnCreate(Jobs[^1]);
            return Results.Json(new { id = Jobs[^1].Id }, JsonSerializerOptions.Web);
        }
        catch (Exception error)
        {
            Violations.Add(error.Message);
            return Error(400, error.Message);
        }
    }
}
