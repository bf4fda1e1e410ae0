namespace SpamPipeline.Service.Tests;

public sealed class CalibrationImportTests : IDisposable
{
    private const string Route = "devices/lab/calibrations";
    private const string TwoDates = "qubit,spam0,spam1,measuredAt\n0,.02,.04,2026-02-02\n0,.01,.03,2026-02-01\n";

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task The_reply_says_how_the_file_was_read_and_none_of_that_is_stored()
    {
        await DefineAsync(3);
        var reply = await Api.PostAsync(Route, "qubit,spam0,spam1,prepp\n0,.02,.04,.01");
        Assert.Equal(("table", "unusedInput"), (reply.Text("input.dialect"), reply.Text("warnings.0.code")));

        var stored = await _pipeline.LatestAsync();
        Assert.Null(stored["input"]);
        Assert.Null(stored["warnings"]);
        var asJson = await Api.PostAsync(Route, """{"qubits":[{"qubit":0,"spam0":0.02,"spam1":0.04}]}""");
        Assert.Equal(reply.Text("id"), asJson.Text("id"));
        Assert.Equal(reply.Estimates(), (await Api.PostAsync(Route, reply)).Estimates());
    }

    [Fact]
    public async Task Each_date_is_published_once_and_the_reply_is_the_newest()
    {
        await DefineAsync(3);
        Assert.Contains("without", await Api.RefusedAsync(400, "POST", Route + "?measuredAt=2026-02-03", TwoDates));
        await Api.PostAsync(Route, TwoDates);
        var reply = await Api.PostAsync(Route, TwoDates);

        Assert.Equal((2, 0.02), (reply.Number("input.calibrations"), reply.Number("qubits.0.spam0.value")));
        Assert.Equal(2, (await Api.GetAsync(Route)).Items("calibrations").Length);
        Assert.Equal(0.01, (await Api.GetAsync(Route + "/latest?at=2026-02-01T12:00Z")).Number("qubits.0.spam0.value"));
    }

    [Fact]
    public async Task A_fault_on_a_later_date_publishes_nothing()
    {
        await DefineAsync(3);
        Assert.Contains("no qubit 9", await Api.RefusedAsync(400, "POST", Route, TwoDates + "9,.1,.1,2026-02-03"));
        Assert.Empty((await Api.GetAsync(Route)).Items("calibrations"));
    }

    [Fact]
    public async Task Qubits_numbered_from_one_import_once_the_device_is_defined_as_advised()
    {
        const string Table = "qubit,spam0,spam1\nQB1,.01,.02\nQB2,.03,.04";
        await DefineAsync(2);
        Assert.Contains("qubitCount of 3", await Api.RefusedAsync(400, "POST", Route, Table));
        await DefineAsync(3);
        Assert.Equal("QB1 is qubit 1", (await Api.PostAsync(Route, Table)).Text("input.numbering"));
    }

    private async Task DefineAsync(int qubits) =>
        await Api.PutAsync("devices/lab", $$"""{"backend":"external","qubitCount":{{qubits}}}""");
}
