namespace SpamPipeline.Service.Api.OpenApi;

/// <summary>What the OpenAPI document says of a route.</summary>
/// <param name="Id">The name that a generated client gives it.</param>
/// <param name="Summary">What it does.</param>
/// <param name="Reply">The reply's type, or that of its items if it is a list; null for text.</param>
/// <param name="Body">The request's type, if it has a body.</param>
/// <param name="Status">The status of success.</param>
/// <param name="List">The name under which the reply lists its items.</param>
/// <param name="Query">Its query parameters, separated by spaces.</param>
internal sealed record Operation(
    string Id,
    string Summary,
    Type? Reply,
    Type? Body = null,
    int Status = 200,
    string? List = null,
    string Query = ""
)
{
    /// <summary>The reply to a dry run, whose status is 200.</summary>
    public Type? DryRun { get; init; }

    public bool BodyIsOptional { get; init; }

    public string[] QueryParameters => Query.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
