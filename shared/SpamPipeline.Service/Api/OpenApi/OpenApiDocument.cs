using System.Text.Json.Nodes;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Api.OpenApi;

/// <summary>Builds the OpenAPI 3.1 document from the routes that are served.</summary>
internal static class OpenApiDocument
{
    private static readonly Dictionary<string, Type> ParameterTypes = new()
    {
        ["limit"] = typeof(int),
        ["qubit"] = typeof(int),
        ["shots"] = typeof(long),
        ["threshold"] = typeof(double),
        ["at"] = typeof(DateTimeOffset),
        ["measuredAt"] = typeof(DateTimeOffset),
        ["status"] = typeof(AlertStatus),
        ["format"] = typeof(CalibrationFormat),
        ["bitOrder"] = typeof(BitOrder),
    };

    public static object Of(IEnumerable<Route> routes)
    {
        var schemas = new Schemas();
        var paths = routes
            .GroupBy(route => $"/{route.Pattern}")
            .ToDictionary(
                path => path.Key,
                path => path.ToDictionary(route => route.Method.ToLowerInvariant(), route => Describe(route, schemas))
            );
        return new
        {
            openapi = "3.1.0",
            info = new
            {
                title = "SpamPipeline",
                version = "1",
                description = "qubits[k] is the physical qubit measured into classical bit k. Bit 0 is a key's rightmost character, unless bitOrder is left.",
            },
            servers = new[] { new { url = HttpApi.Prefix.TrimEnd('/') } },
            paths,
            components = new
            {
                schemas = schemas.ByName,
                securitySchemes = new
                {
                    key = new
                    {
                        type = "apiKey",
                        @in = "header",
                        name = HttpApi.KeyHeader,
                    },
                },
            },
        };
    }

    private static object Describe(Route route, Schemas schemas)
    {
        var operation = Operations.ByRoute[$"{route.Method} {route.Pattern}"];
        var responses = new Dictionary<string, object>
        {
            [$"{operation.Status}"] = new
            {
                description = "Success",
                content = operation.Reply is null
                    ? Content(schemas.Of(typeof(string)), "text/html")
                    : Content(Reply(operation, schemas)),
            },
            ["default"] = new
            {
                description = "An RFC 9457 problem",
                content = Content(schemas.Of(typeof(Problem)), Problem.ContentType),
            },
        };
        if (operation.DryRun is { } quote)
            responses["200"] = new { description = "The price, for a dry run", content = Content(schemas.Of(quote)) };

        object Parameter(string name, string place) =>
            new
            {
                name,
                @in = place,
                required = place == "path",
                schema = schemas.Of(ParameterTypes.GetValueOrDefault(name, typeof(string))),
            };
        return new
        {
            operationId = operation.Id,
            summary = operation.Summary,
            description = route.Needs switch
            {
                Access.Public => "Needs no key.",
                Access.Mitigate => "Needs a mitigation key or an operator's.",
                _ => "Needs an operator's key.",
            },
            security = route.Needs == Access.Public ? Array.Empty<object>() : [new { key = Array.Empty<string>() }],
            parameters = route
                .Pattern.Split('/')
                .Where(segment => segment[0] == '{')
                .Select(segment => Parameter(segment[1..^1], "path"))
                .Concat(
                    operation
                        .Query.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(name => Parameter(name, "query"))
                )
                .ToList(),
            requestBody = operation.Body is null
                ? null
                : new { required = !operation.BodyIsOptional, content = Content(schemas.Of(operation.Body)) },
            responses,
        };
    }

    private static JsonNode Reply(Operation operation, Schemas schemas) =>
        operation.List is not { } name
            ? schemas.Of(operation.Reply!)
            : new JsonObject
            {
                ["type"] = "object",
                ["required"] = new JsonArray(name),
                ["properties"] = new JsonObject
                {
                    [name] = new JsonObject { ["type"] = "array", ["items"] = schemas.Of(operation.Reply!) },
                    ["next"] = schemas.Of(typeof(string)),
                },
            };

    private static Dictionary<string, object> Content(JsonNode schema, string type = "application/json") =>
        new() { [type] = new { schema } };
}
