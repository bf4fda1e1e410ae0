namespace SpamPipeline.Service.Tests;

public sealed class CalibrationApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Latest_goes_by_measurement_time_and_lists_are_paged_newest_first()
    {
        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        var ids = new SortedDictionary<int, string>();
        foreach (var day in new[] { 3, 5, 1, 4, 2 })
            ids[day] = await ImportAsync(day, 0.01 * day);

        Assert.Equal(ids[5], (await _pipeline.LatestAsync()).Text("id"));
        Assert.Equal(
            ids[3],
            (await Api.GetAsync("devices/lab/calibrations/latest?at=2026-01-03T00:00:00Z")).Text("id")
        );
        Assert.Equal(
            ids[2],
            (await Api.GetAsync("devices/lab/calibrations/latest?at=2026-01-03T00:30:00+01:00")).Text("id")
        );
        Assert.Contains(
            "at or before",
            await Api.RefusedAsync(404, "GET", "devices/lab/calibrations/latest?at=2025-01-01")
        );

        var first = await Api.GetAsync("devices/lab/calibrations?limit=3");
        var second = await Api.GetAsync($"devices/lab/calibrations?limit=3&cursor={first.Text("next")}");
        Assert.Equal(
            ids.Values.Reverse(),
            first.Items("calibrations").Concat(second.Items("calibrations")).Select(entry => entry.Text("id"))
        );
        Assert.Null(second["next"]);
    }

    [Fact]
    public async Task Importing_twice_is_harmless_and_a_correction_for_the_same_time_wins()
    {
        await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        Assert.Equal(await ImportAsync(1, 0.01), await ImportAsync(1, 0.01));
        foreach (var error in new[] { 0.02, 0.01, 0.03 })
        {
            await ImportAsync(1, error);
            Assert.Equal(error, (await _pipeline.LatestAsync()).Number("qubits.0.spam0.value"));
        }
    }

    [Fact]
    public async Task A_published_calibration_imports_whole_into_another_device()
    {
        await Api.PutAsync("devices/copy", await Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}"));
        await _pipeline.SweepAsync();
        var original = await _pipeline.LatestAsync();
        Assert.Equal(original.Estimates(), (await Api.PostAsync("devices/copy/calibrations", original)).Estimates());
    }

    [Theory]
    [InlineData("a/b?c#d")]
    [InlineData("<b>O'Neil</b> 100%")]
    [InlineData("量子 \\ ..")]
    public async Task A_name_is_only_text(string name)
    {
        var path = $"devices/{Uri.EscapeDataString(name)}";
        await Api.PutAsync(path, $"{{{Pipeline.Line}}}");
        Assert.Equal(
            name,
            (await Api.PostAsync($"{path}/calibrations", """{"qubits":[{"qubit":0,"spam0":0.1,"spam1":0.1}]}""")).Text(
                "device"
            )
        );
        Assert.Equal(name, Assert.Single((await Api.GetAsync("devices")).Items("devices")).Text("name"));
    }

    private async Task<string> ImportAsync(int day, double spam0) =>
        (
            await Api.PostAsync(
                "devices/lab/calibrations",
                new
                {
                    measuredAt = $"2026-01-0{day}T00:00:00Z",
                    qubits = new[]
                    {
                        new
                        {
                            qubit = 0,
                            spam0,
                            spam1 = 0.03,
                        },
                    },
                }
            )
        ).Text("id");
}
