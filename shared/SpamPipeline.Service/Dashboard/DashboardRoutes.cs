using System.Security.Cryptography;
using System.Text;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Dashboard;

/// <summary>
/// Serves the dashboard as one page with its style and script inline, so that no further file needs a key.
/// </summary>
internal sealed class DashboardRoutes : IRoutes
{
    /// <summary>They share one module's scope, in this order.</summary>
    private static readonly string[] Scripts =
    [
        "dom",
        "key",
        "api",
        "values",
        "axis",
        "layout",
        "view",
        "source",
        "scale",
        "plot",
        "columns",
        "matrix",
        "povm",
        "csv",
        "picture",
        "downloads",
        "graph",
        "graph-clusters",
        "bars",
        "history",
        "results",
        "panel-couplers",
        "panel-clusters",
        "panel-repeat",
        "panel-bounds",
        "panel-bayes",
        "panel-pingpong",
        "panel-parallel",
        "panel-detector",
        "panel-decays",
        "panel-correlations",
        "panel-group-detector",
        "panel-cooling",
        "panel-joint",
        "actions",
        "calibrations",
        "panels",
        "mitigated",
        "paste",
        "main",
    ];

    private readonly Lazy<ApiReply> _page = new(Build);

    public IEnumerable<Route> Routes =>
        [new("GET", HttpApi.DashboardPattern, _ => Task.FromResult(_page.Value)) { RefusalPage = () => _page.Value }];

    private static ApiReply Build()
    {
        var style = Read("page.css");
        var script = string.Join('\n', Scripts.Select(name => Read($"{name}.js")));
        var page = Read("page.html")
            .Replace("</style>", $"{style}</style>", StringComparison.Ordinal)
            .Replace("</script>", $"{script}</script>", StringComparison.Ordinal);
        return new ApiReply(200, Encoding.UTF8.GetBytes(page), "text/html; charset=utf-8")
        {
            Headers = new Dictionary<string, string>
            {
                ["Content-Security-Policy"] = SecurityPolicy(script, style),

                // The page's address can hold a key.
                ["Referrer-Policy"] = "no-referrer",
                ["Cache-Control"] = "no-store",
            },
        };
    }

    /// <summary>The page may run its own script and style, call its own host, and do nothing else.</summary>
    private static string SecurityPolicy(string script, string style)
    {
        string[] directives =
        [
            "default-src 'none'",
            $"script-src {Hash(script)}",
            $"style-src {Hash(style)}",
            "connect-src 'self'",
            "img-src data:",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'none'",
            "require-trusted-types-for 'script'",
        ];
        return string.Join("; ", directives);
    }

    private static string Hash(string source) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(source)))}'";

    /// <summary>A browser turns line ends into LF before it hashes.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(
            typeof(DashboardRoutes).Assembly.GetManifestResourceStream($"Dashboard.{name}")!
        );
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
