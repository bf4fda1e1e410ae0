using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Template;

namespace SpamPipeline.Service.Api;

/// <summary>What a caller may do. Each level includes those before it.</summary>
internal enum Access
{
    Public,
    Mitigate,
    Operate,
}

/// <summary>All that is known of a route: for serving it, for its lane, and for the OpenAPI document.</summary>
/// <param name="Method">Its HTTP method.</param>
/// <param name="Pattern">Its route template under /api/v1.</param>
/// <param name="Handle">Answers it.</param>
/// <param name="Id">The name that a generated client gives it.</param>
/// <param name="Summary">What it does.</param>
/// <param name="Reply">The reply's type, or that of its items if it is a list; null for text.</param>
/// <param name="Body">The request's type, if it has a body.</param>
/// <param name="Status">The status of success.</param>
/// <param name="List">The name under which the reply lists its items.</param>
/// <param name="Query">Its query parameters, separated by spaces.</param>
/// <param name="DryRun">The reply to a dry run, whose status is 200.</param>
/// <param name="BodyIsOptional">Whether the body may be left out.</param>
/// <param name="Needs">Who may call it.</param>
/// <param name="Weight">How long it can take with a small body.</param>
internal sealed record Route(
    string Method,
    string Pattern,
    Func<ApiCall, Task<ApiReply>> Handle,
    string Id,
    string Summary,
    Type? Reply,
    Type? Body = null,
    int Status = StatusCodes.Status200OK,
    string? List = null,
    string Query = "",
    Type? DryRun = null,
    bool BodyIsOptional = false,
    Access Needs = Access.Operate,
    Weight Weight = Weight.Light
)
{
    /// <summary>The query parameters of a list that comes in pages.</summary>
    public const string Paged = "limit cursor";

    private readonly TemplateMatcher _matcher = new(TemplateParser.Parse(HttpApi.Prefix + Pattern), []);

    public IEnumerable<string> PathParameters => _matcher.Template.Parameters.Select(parameter => parameter.Name!);

    public string[] QueryParameters => Query.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    /// <returns>The value of each path parameter, or null if the path is not this route's.</returns>
    public Dictionary<string, string>? Match(PathString escapedPath)
    {
        var values = new RouteValueDictionary();
        return _matcher.TryMatch(escapedPath, values)
            ? values.ToDictionary(value => value.Key, value => Uri.UnescapeDataString((string)value.Value!))
            : null;
    }
}

/// <summary>The routes of one part of the API.</summary>
internal interface IRoutes
{
    IEnumerable<Route> Routes { get; }
}
