using System.Collections.Concurrent;

namespace SpamPipeline.Service.Tests;

public sealed class IngestConcurrencyTests : IDisposable
{
    private const int Bound = 32;

    private readonly Pipeline _pipeline = new();

    public void Dispose() => _pipeline.Dispose();

    [Theory]
    [InlineData("reads")]
    [InlineData("writes")]
    public async Task Blob_calls_overlap_up_to_a_bound(string held)
    {
        const string Device = """
            {"backend":"external","qubitCount":3,"couplings":[[0,1],[1,2]],"twoQubitGate":"cx"}
            """;
        await _pipeline.Api.PutAsync("devices/lab", Device);
        var id = (await _pipeline.SweepAsync()).Text("id");
        var circuits = (await _pipeline.Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits");
        var random = new Random(1);
        var counts = circuits
            .Select(circuit => new QasmProgram(circuit.Text("qasm")).Sample(100, _ => (0.01, 0.02, 0.03), random))
            .Select(shots => shots.CountBy(key => key).ToDictionary())
            .ToList();
        Assert.True(counts.Count > Bound);

        var (answer, seen, waiting) = (new TaskCompletionSource(), new HashSet<string>(), new ConcurrentBag<string>());
        _pipeline.Store.BlobDelay = path =>
        {
            // A circuit's raw result is first looked for, and then written.
            var kind = seen.Add(path) ? "reads" : "writes";
            if (kind != held || !path.StartsWith("raw/", StringComparison.Ordinal))
                return Task.CompletedTask;
            waiting.Add(path);
            return answer.Task;
        };
        var reply = _pipeline.Api.PostAsync($"sweeps/{id}/results", counts);
        await Eventually.TrueAsync(() => Task.FromResult(waiting.Count >= Bound));
        Assert.Equal(Bound, waiting.Count);

        answer.SetResult();
        Assert.Equal(counts.Count, (await reply).Number("accepted"));
    }
}
