using System.Net.Mime;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Mvc;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Api.OpenApi;

/// <summary>Builds the OpenAPI 3.1 document from the routes that are served.</summary>
internal static class OpenApiDocument
{
    private const string BitOrderNote =
        "qubits[k] is the physical qubit measured into classical bit k. "
        + "Bit 0 is a key's rightmost character, unless bitOrder is left.";

    private static readonly Dictionary<string, Type> ParameterTypes = new()
    {
        ["limit"] = typeof(int),
        ["qubit"] = typeof(int),
        ["shots"] = typeof(long),
        ["threshold"] = typeof(double),
        ["at"] = typeof(DateTimeOffset),
        ["measuredAt"] = typeof(DateTimeOffset),
        ["status"] = typeof(AlertStatus),
        ["wander"] = typeof(bool),
        ["unfinished"] = typeof(bool),
        ["format"] = typeof(CalibrationFormat),
        ["bitOrder"] = typeof(BitOrder),
        ["radix"] = typeof(Radix),
        ["width"] = typeof(int),
        ["bootstrap"] = typeof(int),
    };

    public static object Of(IEnumerable<Route> routes)
    {
        var schemas = new Schemas();
        var paths = routes
            .GroupBy(route => $"/{route.Pattern}")
            .ToDictionary(path => path.Key, path => ByMethod(path, schemas));
        return new
        {
            openapi = "3.1.0",
            info = new
            {
                title = "SpamPipeline",
                version = "1",
                description = BitOrderNote,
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

    private static Dictionary<string, object> ByMethod(IEnumerable<Route> routes, Schemas schemas) =>
        routes.ToDictionary(route => route.Method.ToLowerInvariant(), route => Describe(route, schemas));

    private static object Describe(Route route, Schemas schemas)
    {
        // Schemas are listed in the order of their first use, and the responses' come first.
        var responses = Responses(route, schemas);
        var inPath = route.PathParameters.Select(name => Parameter(name, "path", schemas));
        var inQuery = route.QueryParameters.Select(name => Parameter(name, "query", schemas));
        return new
        {
            operationId = route.Id,
            summary = route.Summary,
            description = KeyNote(route.Needs),
            security = Security(route.Needs),
            parameters = inPath.Concat(inQuery).ToList(),
            requestBody = Body(route, schemas),
            responses,
        };
    }

    private static string KeyNote(Access needs) =>
        needs switch
        {
            Access.Public => "Needs no key.",
            Access.Mitigate => "Needs a mitigation key or an operator's.",
            _ => "Needs an operator's key.",
        };

    private static object[] Security(Access needs) =>
        needs == Access.Public ? [] : [new { key = Array.Empty<string>() }];

    private static object Parameter(string name, string place, Schemas schemas) =>
        new
        {
            name,
            @in = place,
            required = place == "path",
            schema = schemas.Of(ParameterTypes.GetValueOrDefault(name, typeof(string))),
        };

    private static object? Body(Route route, Schemas schemas)
    {
        if (route.Body is null)
            return null;
        return new { required = !route.BodyIsOptional, content = Content(schemas.Of(route.Body)) };
    }

    private static Dictionary<string, object> Responses(Route route, Schemas schemas)
    {
        var success = SuccessContent(route, schemas);
        var problem = Content(schemas.Of(typeof(ProblemDetails)), MediaTypeNames.Application.ProblemJson);
        var responses = new Dictionary<string, object>
        {
            [$"{route.Status}"] = new { description = "Success", content = success },
            ["default"] = new { description = "An RFC 9457 problem", content = problem },
        };
        if (route.DryRun is { } quote)
            responses["200"] = new { description = "The price, for a dry run", content = Content(schemas.Of(quote)) };
        return responses;
    }

    private static Dictionary<string, object> SuccessContent(Route route, Schemas schemas)
    {
        if (route.Reply is null)
            return Content(schemas.Of(typeof(string)), "text/*");
        var reply = schemas.Of(route.Reply);
        return Content(route.List is null ? reply : PageOf(route.List, reply, schemas));
    }

    private static JsonObject PageOf(string listName, JsonNode item, Schemas schemas) =>
        new()
        {
            ["type"] = "object",
            ["required"] = new JsonArray(listName),
            ["properties"] = new JsonObject
            {
                [listName] = new JsonObject { ["type"] = "array", ["items"] = item },
                ["next"] = schemas.Of(typeof(string)),
            },
        };

    private static Dictionary<string, object> Content(JsonNode schema, string type = "application/json") =>
        new() { [type] = new { schema } };
}
