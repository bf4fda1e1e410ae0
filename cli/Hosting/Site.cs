using System.Net;
using Microsoft.AspNetCore.Http;

namespace SpamPipeline.Cli.Hosting;

/// <summary>Where the local server listens, and by which names it may be called.</summary>
internal sealed class Site
{
    private readonly HashSet<string> _names;

    public Site(string urls, params IEnumerable<string> names)
    {
        Urls = urls.Split(';', StringSplitOptions.TrimEntries);
        var hosts = Array.ConvertAll(Urls, HostOf);
        IsLocal = Array.TrueForAll(hosts, IsLoopback);
        _names = new HashSet<string>([.. hosts, .. names], StringComparer.OrdinalIgnoreCase);
    }

    public string[] Urls { get; }

    /// <summary>
    /// Whether only this machine can connect. Kestrel takes any name but localhost to mean every interface.
    /// </summary>
    public bool IsLocal { get; }

    /// <summary>
    /// Another site's page can make a browser call this server: directly, which shows in Origin, or by pointing its own
    /// name at this address, which shows in Host. A bare address cannot be pointed elsewhere.
    /// </summary>
    /// <returns>Why the request is refused, or null.</returns>
    public string? Refusal(HttpRequest request)
    {
        var host = request.Host.Host;
        if (!AnswersTo(host))
        {
            return $"This server does not answer to the name {Require.Quote(host)}. "
                + "If that name is yours, start it with --allow-host.";
        }

        if (request.Headers.Origin is [var origin, ..] && !IsSameSite(origin, request.Host))
            return $"This server takes no requests from pages of {Require.Quote(origin ?? "")}.";
        return null;
    }

    private bool AnswersTo(string host)
    {
        if (IsLoopback(host) || _names.Contains(host))
            return true;
        var isBareAddress = IPAddress.TryParse(host, out _);
        return isBareAddress && !IsLocal;
    }

    private static bool IsSameSite(string? origin, HostString host)
    {
        var withoutScheme = origin?.Split("://", count: 2).Last();
        return string.Equals(withoutScheme, host.Value, StringComparison.OrdinalIgnoreCase);
    }

    private static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    private static string HostOf(string url)
    {
        try
        {
            var address = BindingAddress.Parse(url);
            if (address is { Scheme: "http", PathBase: "", Port: >= IPEndPoint.MinPort and <= IPEndPoint.MaxPort })
                return address.Host;
        }
        catch (FormatException)
        {
            // Refused below, like any other address that cannot be used.
        }

        throw new InvalidInputException(
            $"{Require.Quote(url)} is not an address to listen on. Write it like http://127.0.0.1:5080."
        );
    }
}
