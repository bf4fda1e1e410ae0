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

    public IEnumerable<string> PathParameters => _segments.Where(IsParameter).Select(ParameterName);

    /// <returns>The value of each path parameter, or null if the path is not this route's.</returns>
    public Dictionary<string, string>? Match(string[] segments)
    {
        if (segments.Length != _segments.Length)
            return null;
        var values = new Dictionary<string, string>();
        foreach (var (own, given) in _segments.Zip(segments))
        {
            if (IsParameter(own))
                values.Add(ParameterName(own), given);
            else if (own != given)
                return null;
        }

        return values;
    }

    private static bool IsParameter(string segment) => segment.StartsWith('{');

    private static string ParameterName(string segment) => segment.Trim('{', '}');
}

/// <summary>The routes of one part of the API.</summary>
internal interface IRoutes
{
    IEnumerable<Route> Routes { get; }
}
