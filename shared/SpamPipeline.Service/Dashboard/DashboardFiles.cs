using System.Security.Cryptography;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Dashboard;

/// <summary>The dashboard's files, as they are embedded in this assembly.</summary>
internal sealed class DashboardFiles
{
    private const string ResourcePrefix = "Dashboard/";
    private const int VersionDigits = 12;

    private readonly SortedDictionary<string, byte[]> _byPath = new(StringComparer.Ordinal);

    public DashboardFiles()
    {
        var assembly = typeof(DashboardFiles).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(IsOfDashboard))
        {
            using var resource = assembly.GetManifestResourceStream(name)!;
            var content = new byte[resource.Length];
            resource.ReadExactly(content);

            // A build on Windows puts its own separator in the name.
            _byPath[name[ResourcePrefix.Length..].Replace('\\', '/')] = content;
        }

        byte[] digests = [.. _byPath.Values.SelectMany(SHA256.HashData)];
        Version = Convert.ToHexStringLower(SHA256.HashData(digests))[..VersionDigits];
    }

    /// <summary>Changes whenever a file does.</summary>
    public string Version { get; }

    public ApiReply Get(string path) =>
        _byPath.TryGetValue(path, out var content)
            ? new ApiReply(200, content, $"{MediaTypeOf(path)}; charset=utf-8")
            : throw RefusedException.NotFound($"The dashboard has no file {Require.Quote(path)}.");

    private static bool IsOfDashboard(string resource) => resource.StartsWith(ResourcePrefix, StringComparison.Ordinal);

    private static string MediaTypeOf(string path) =>
        Path.GetExtension(path) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".js" or ".mjs" => "text/javascript",
            _ => "text/plain",
        };
}
