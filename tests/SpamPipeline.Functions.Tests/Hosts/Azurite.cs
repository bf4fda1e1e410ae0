using System.Diagnostics;
using System.Security.Cryptography;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using SpamPipeline.Functions.Adapters;
using SpamPipeline.Service.Storage;

[assembly: AssemblyFixture(typeof(SpamPipeline.Functions.Tests.Azurite))]

namespace SpamPipeline.Functions.Tests;

/// <summary>
/// Azure's storage emulator, installed from npm and started when a test first needs it. Each test gets an account of
/// its own.
/// </summary>
public sealed class Azurite : IDisposable
{
    private const int Accounts = 40;

    private readonly string _key = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));
    private readonly Lazy<Task<(int Blob, int Table)>> _started;
    private Process? _process;
    private int _used;

    public Azurite() => _started = new(StartAsync);

    public async Task<string> NewAccountAsync()
    {
        SlowAttribute.Require("runs Azure's storage emulator");
        var (blob, table) = await _started.Value;
        var name = $"test{Interlocked.Increment(ref _used)}";
        return $"DefaultEndpointsProtocol=http;AccountName={name};AccountKey={_key};"
            + $"BlobEndpoint=http://127.0.0.1:{blob}/{name};TableEndpoint=http://127.0.0.1:{table}/{name}";
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.Dispose();
    }

    internal async Task<IStore> NewStoreAsync()
    {
        var connection = await NewAccountAsync();
        return new AzureStore(new TableServiceClient(connection), new BlobServiceClient(connection));
    }

    private async Task<(int, int)> StartAsync()
    {
        var folder = await Needs.NpmPackageAsync("azurite", "3.37.0");
        var (blob, queue, table) = (Loopback.FreePort(), Loopback.FreePort(), Loopback.FreePort());
        _process = Process.Start(
            new ProcessStartInfo(
                "node",
                [
                    "node_modules/azurite/dist/src/azurite.js",
                    "--inMemoryPersistence",
                    "--silent",
                    "--disableTelemetry",
                    "--skipApiVersionCheck",
                    "--blobHost",
                    "127.0.0.1",
                    "--queueHost",
                    "127.0.0.1",
                    "--tableHost",
                    "127.0.0.1",
                    "--blobPort",
                    $"{blob}",
                    "--queuePort",
                    $"{queue}",
                    "--tablePort",
                    $"{table}",
                ]
            )
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                Environment =
                {
                    ["AZURITE_ACCOUNTS"] = string.Join(
                        ';',
                        Enumerable.Range(1, Accounts).Select(number => $"test{number}:{_key}")
                    ),
                },
            }
        )!;
        for (var listening = 0; listening < 3; )
        {
            var line = await _process.StandardOutput.ReadLineAsync()
                ?? throw new InvalidOperationException("Azurite exited.");
            listening += line.Contains("successfully listening", StringComparison.Ordinal) ? 1 : 0;
        }

        _ = _process.StandardOutput.ReadToEndAsync();
        return (blob, table);
    }
}
