using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Tests;

/// <summary>A device whose qubits read at 2% unless they are given an error, with one import an hour.</summary>
internal sealed class DriftLab(Action<IServiceCollection>? configure = null, string name = "lab") : IDisposable
{
    public const double Usual = 0.02;

    private const int QubitCount = 3;

    public Pipeline Pipeline { get; } = new(configure);

    public string Path { get; } = $"devices/{Uri.EscapeDataString(name)}";

    public async Task StartAsync()
    {
        await Pipeline.Api.PutAsync(Path, new { qubitCount = QubitCount });
        await ImportAsync();
    }

    public async Task<string> ImportAsync(params double[] errors)
    {
        Pipeline.Clock.Advance(TimeSpan.FromHours(1) + TimeSpan.FromMilliseconds(123));
        var qubits = errors
            .Concat(Enumerable.Repeat(Usual, QubitCount - errors.Length))
            .Select(
                (error, qubit) =>
                    new
                    {
                        qubit,
                        spam0 = error,
                        spam1 = error,
                    }
            );
        return (await Pipeline.Api.PostAsync($"{Path}/calibrations", new { qubits })).Text("id");
    }

    public async Task<JsonNode[]> AlertsAsync(string query = "") =>
        (await Pipeline.Api.GetAsync($"{Path}/alerts{query}")).Items("alerts");

    /// <summary>Fails one step among the writes and sends that follow the calibration's own.</summary>
    /// <returns>Says whether that step has come.</returns>
    public Func<bool> CrashAt(int step)
    {
        var steps = 0;
        Pipeline.Store.OnWrite = Pipeline.Queue.OnSend = what =>
        {
            var isPublication = what.StartsWith("history/", StringComparison.OrdinalIgnoreCase);
            if (!isPublication && steps++ == step)
                throw new IOException("The process died.");
        };
        return () => steps > step;
    }

    public Task FinishChecksAsync() => Pipeline.Get<DriftMonitor>().CheckAllAsync();

    public void Dispose() => Pipeline.Dispose();
}
