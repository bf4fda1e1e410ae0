using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Dashboard;

/// <summary>Serves the dashboard's page and its files. They hold no data, so they need no key.</summary>
internal sealed class DashboardRoutes : IRoutes
{
    private readonly Lazy<DashboardFiles> _files = new();

    public IEnumerable<Route> Routes =>
        [
            new(
                "GET",
                HttpApi.DashboardPattern,
                PageAsync,
                "getDashboard",
                "Gives the dashboard",
                Reply: null,
                Needs: Access.Public
            ),
            new(
                "GET",
                $"{HttpApi.DashboardPattern}/{{version}}/{{folder}}/{{file}}",
                FileAsync,
                "getDashboardFile",
                "Gives a script or style sheet that the dashboard names",
                Reply: null,
                Needs: Access.Public
            ),
        ];

    /// <summary>The page may run its own files, call its own host, and do nothing else.</summary>
    private static string SecurityPolicy(string importMap)
    {
        var importMapHash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(importMap)));
        string[] directives =
        [
            "default-src 'none'",
            $"script-src 'self' 'sha256-{importMapHash}'",
            "style-src 'self'",
            "connect-src 'self'",
            "img-src data:",
            "base-uri 'none'",
            "form-action 'none'",
            "frame-ancestors 'none'",
            "require-trusted-types-for 'script'",
        ];
        return string.Join("; ", directives);
    }

    private Task<ApiReply> PageAsync(ApiCall call)
    {
        var root = $"{HttpApi.Prefix}{HttpApi.DashboardPattern}/{_files.Value.Version}";

        // Preact's hooks import it by its bare name.
        var importMap = JsonSerializer.Serialize(new { imports = new { preact = $"{root}/vendor/preact.mjs" } });
        var template = _files.Value.Get("page.html");
        var page = Encoding
            .UTF8.GetString(template.Body)
            .Replace("{root}", root, StringComparison.Ordinal)
            .Replace("{importMap}", importMap, StringComparison.Ordinal);
        var headers = new Dictionary<string, string>
        {
            ["Content-Security-Policy"] = SecurityPolicy(importMap),

            // The page's address can hold a key.
            ["Referrer-Policy"] = "no-referrer",
            ["Cache-Control"] = "no-store",
        };
        return Task.FromResult(template with { Body = Encoding.UTF8.GetBytes(page), Headers = headers });
    }

    /// <summary>An address names its version, so a browser may keep the file for good.</summary>
    private Task<ApiReply> FileAsync(ApiCall call)
    {
        if (call.Path["version"] != _files.Value.Version)
            throw RefusedException.NotFound("That file is of another version of the dashboard. Reload the page.");
        var file = _files.Value.Get($"{call.Path["folder"]}/{call.Path["file"]}");
        var headers = new Dictionary<string, string> { ["Cache-Control"] = "max-age=31536000, immutable" };
        return Task.FromResult(file with { Headers = headers });
    }
}
