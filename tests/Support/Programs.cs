using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace SpamPipeline.Testing;

/// <summary>Other programs that tests run.</summary>
internal static class Programs
{
    public static string? Find(params string[] names) => FindAll(names).FirstOrDefault();

    public static IEnumerable<string> FindAll(params string[] names) =>
        names
            .SelectMany(name =>
                (Environment.GetEnvironmentVariable("PATH") ?? "")
                    .Split(Path.PathSeparator)
                    .Select(folder => Path.Combine(folder, name))
            )
            .SelectMany(path => OperatingSystem.IsWindows() ? [path + ".exe", path + ".cmd"] : new[] { path })
            .Where(File.Exists);

    public static Task<(int Exit, string Out, string Error)> RunAsync(
        string program,
        string folder,
        params string[] args
    ) => RunAsync(new ProcessStartInfo(program, args) { WorkingDirectory = folder });

    public static async Task<(int Exit, string Out, string Error)> RunAsync(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.ExitCode, await output, await error);
    }
}

internal static class Loopback
{
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
