namespace SpamPipeline.Service.Api;

/// <summary>What a caller may do. Each level includes those before it.</summary>
internal enum Access
{
    Public,
    Mitigate,
    Operate,
}

/// <summary>A route under /api/v1. A segment in braces matches any text.</summary>
internal sealed record Route(
    string Method,
    string Pattern,
    Func<ApiCall, Task<ApiReply>> Handle,
    Access Needs = Access.Operate
)
{
    private readonly string[] _segments = Pattern.Split('/');

    public Dictionary<string, string>? Match(string[] segments)
    {
        if (
            segments.Length != _segments.Length
            || _segments.Where((own, i) => own[0] != '{' && own != segments[i]).Any()
        )
        {
            return null;
        }

        return _segments
            .Zip(segments)
            .Where(pair => pair.First[0] == '{')
            .ToDictionary(pair => pair.First[1..^1], pair => pair.Second);
    }
}

/// <summary>The routes of one part of the API.</summary>
internal interface IRoutes
{
    IEnumerable<Route> Routes { get; }
}
