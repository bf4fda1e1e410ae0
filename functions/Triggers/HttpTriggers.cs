using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Functions.Triggers;

/// <summary>
/// The Functions host checks each function's own keys, and the API then allows only what that function stands for.
/// The routes do not overlap, because the host does not prefer the more specific one.
/// </summary>
internal sealed class HttpTriggers(HttpApi api)
{
    [Function(nameof(Health))]
    public Task Health(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/v1/health")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Public);

    [Function(nameof(OpenApi))]
    public Task OpenApi(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/v1/openapi.json")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Public);

    [Function(nameof(Mitigate))]
    public Task Mitigate(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "api/v1/mitigate/{*rest}")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Mitigate);

    [Function(nameof(Tomography))]
    public Task Tomography(
        [HttpTrigger(AuthorizationLevel.Function, "get", "post", Route = "api/v1/tomography/{*rest}")]
            HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Mitigate);

    [Function(nameof(Pauli))]
    public Task Pauli(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "api/v1/pauli/{*rest}")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Mitigate);

    [Function(nameof(Experiments))]
    public Task Experiments(
        [HttpTrigger(AuthorizationLevel.Function, "post", Route = "api/v1/experiments/{*rest}")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Mitigate);

    [Function(nameof(Devices))]
    public Task Devices(
        [HttpTrigger(AuthorizationLevel.Function, "get", "put", "post", "delete", Route = "api/v1/devices/{*rest}")]
            HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Operate);

    [Function(nameof(Protocols))]
    public Task Protocols(
        [HttpTrigger(AuthorizationLevel.Function, "get", Route = "api/v1/protocols")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Operate);

    [Function(nameof(Dashboard))]
    public Task Dashboard(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = "api/v1/dashboard/{*rest}")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Public);

    [Function(nameof(Sweeps))]
    public Task Sweeps(
        [HttpTrigger(AuthorizationLevel.Function, "get", "post", Route = "api/v1/sweeps/{*rest}")] HttpRequest request
    ) => api.ServeAsync(request.HttpContext, Access.Operate);
}
