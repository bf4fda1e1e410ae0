using System.Text.Json.Nodes;
using SpamPipeline.Service.Calibrations;

namespace SpamPipeline.Service.Tests;

/// <summary>Qubits 0 and 2 read at 2%, and are also misread together so often. Their own errors never move.</summary>
public sealed class ClusterHistoryTests : IDisposable
{
    private static readonly int[] All = [0, 1, 2];
    private static readonly int[] Members = [0, 2];

    private readonly DriftLab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_new_or_stronger_cluster_alerts_once_and_resolves_when_a_search_finds_none()
    {
        await _lab.StartAsync();
        await SearchAsync(together: 0);
        await SearchAsync(0.008);
        await _lab.ImportAsync();
        await SearchAsync(0.0085);

        // Each of four outcomes is off by 0.008 − 0.02², and the parity's contrast is 0.96².
        var appeared = Assert.Single(await _lab.AlertsAsync());
        Assert.Equal("cluster.strength", appeared.Text("parameter"));
        Assert.Equal(2 * 0.0076, appeared.Number("after"), 1e-9);
        Assert.Equal(4 * 0.0076 / (0.96 * 0.96), appeared.Number("bias"), 1e-9);

        await SearchAsync(0.019);
        Assert.Equal(2 * 0.0081, Assert.Single(await OpenAsync()).Number("before"), 1e-9);

        await SearchAsync(0);
        Assert.Empty(await OpenAsync());
        Assert.Null((await LatestAsync())["clusters"]);
    }

    [Fact]
    public async Task A_first_search_is_no_drift_and_nor_is_a_cluster_at_the_edge_of_detection()
    {
        await _lab.StartAsync();
        foreach (var together in new[] { 0.008, 0, 0.009, 0, 0.008 })
            await SearchAsync(together, detectable: 0.04);
        Assert.Empty(await _lab.AlertsAsync());
    }

    [Fact]
    public async Task Withdrawals_bring_a_cluster_back_and_take_it_and_its_alert_away()
    {
        await _lab.StartAsync();
        await SearchAsync(0);
        var found = await SearchAsync(0.015);
        var contradicting = await _lab.ImportAsync(0.024);
        await _lab.ImportAsync();
        Assert.Equal("setAside", (await LatestAsync()).Text("warnings.0.code"));

        await WithdrawAsync(contradicting);
        Assert.Single((await LatestAsync()).Items("clusters"));
        Assert.Single(await OpenAsync());

        await WithdrawAsync(found);
        Assert.Null((await LatestAsync())["clusters"]);
        Assert.Empty(await OpenAsync());

        await SearchAsync(0.015);
        Assert.Single(await OpenAsync());
    }

    [Fact]
    public async Task The_search_that_found_a_cluster_is_among_what_retention_keeps()
    {
        await _lab.StartAsync();
        var found = await SearchAsync(0.015);
        var replaced = await _lab.ImportAsync();
        await _lab.ImportAsync();

        var timeline = await _lab.Pipeline.Get<CalibrationStore>().OpenAsync("lab");
        var entries = await timeline.BackwardAsync().ToListAsync(TestContext.Current.CancellationToken);
        var kept = (await _lab.Pipeline.Get<Upkeep.Foundations>().OfAsync(timeline, entries)).ConvertAll(entry =>
            entry.Id
        );
        Assert.Contains(found, kept);
        Assert.DoesNotContain(replaced, kept);
    }

    private Task<JsonNode> LatestAsync() => _lab.Pipeline.Api.GetAsync($"{_lab.Path}/calibrations/latest");

    private Task<JsonNode> WithdrawAsync(string id) =>
        _lab.Pipeline.Api.PostAsync($"{_lab.Path}/calibrations/{id}/withdraw");

    private Task<JsonNode[]> OpenAsync() => _lab.AlertsAsync("?status=open");

    private async Task<string> SearchAsync(double together, double? detectable = null)
    {
        _lab.Pipeline.Clock.Advance(TimeSpan.FromHours(1));
        var alone = DriftLab.Usual - together;
        double[] flips = [1 - 2 * alone - together, alone, alone, together];
        var matrix = flips.Select((_, read) => flips.Select((_, state) => flips[read ^ state]));
        var file = new
        {
            qubits = All.Select(qubit => new
            {
                qubit,
                spam0 = DriftLab.Usual,
                spam1 = DriftLab.Usual,
            }),
            clusters = together == 0 ? [] : new[] { new { qubits = Members, matrix } },
            clusterSearches = new[] { new { qubits = All, detectable } },
        };
        return (await _lab.Pipeline.Api.PostAsync($"{_lab.Path}/calibrations", file)).Text("id");
    }
}
