namespace SpamPipeline.Service.Tests;

public sealed class TableApiTests : IDisposable
{
    private const string Tables = "devices/lab/calibrations/latest/tables";

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    [Slow("runs every protocol")]
    public async Task Every_listed_protocol_has_a_table_with_a_cell_for_each_column()
    {
        await Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}},"midCircuitMeasure":"measure_2"}""");
        var listed = (await Api.GetAsync("protocols")).Items("protocols");
        var protocols = listed.Select(protocol => protocol.Text("name")).ToList();
        await _pipeline.SweepAsync(
            new
            {
                protocols,
                shots = 1024,
                seed = 1,
                groups = new[] { new[] { 0, 1 } },
            }
        );

        var tables = (await Api.GetAsync(Tables)).Items("tables");

        Assert.Equal("separate", Assert.Single(listed, protocol => (bool)protocol["isDefault"]!).Text("name"));
        Assert.Equal(protocols, tables.Select(table => table.Text("protocol")).Distinct());
        foreach (var table in tables)
        {
            Assert.Equal("simulator", table.Text("source"));
            Assert.All(table.Items("rows"), row => Assert.Equal(table.Items("columns").Length, row.AsArray().Count));
        }
    }

    [Fact]
    public async Task A_table_leaves_out_empty_columns_and_dates_rows_of_different_times()
    {
        await Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":2}""");
        const string Rows = "qubit,spam0,spam1,preparation,date\n0,0.01,0.03,0.004,2026-01-01\n";
        await Api.PostAsync("devices/lab/calibrations", Rows);
        await Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1,date\n1,0.02,0.04,2026-01-02");

        var table = Assert.Single((await Api.GetAsync(Tables)).Items("tables"));

        Assert.Equal(("2026-01-02T00:00:00Z", "import"), (table.Text("measuredAt"), table.Text("source")));
        Assert.Equal(("spam0", "fraction"), (table.Text("columns.1.name"), table.Text("columns.1.unit")));
        Assert.Equal(
            """[1,{"value":0.02},{"value":0.04},null,null,null,"ok","2026-01-02T00:00:00Z"]""",
            table.At("rows.1")!.ToJsonString()
        );
        var earlier = await Api.GetAsync($"{Tables}?at=2026-01-01");
        Assert.Equal("status", earlier.Items("tables.0.columns")[^1].Text("name"));
    }

    [Fact]
    public async Task IBMs_mid_circuit_error_joins_what_a_sweep_measured_and_neither_replaces_the_final_read()
    {
        const string Report = "Qubit,Prob meas1 prep0,Prob meas0 prep1,MEASURE_2 error\n0,0.02,0.04,0.07";
        await Api.PutAsync("devices/lab", """{"qubitCount":1,"midCircuitMeasure":"measure_2"}""");
        var reported = await Api.PostAsync("devices/lab/calibrations", Report);
        _pipeline.Clock.Advance(TimeSpan.FromHours(1));
        await _pipeline.SweepAsync("""{"protocols":["midcircuit"],"seed":1}""");
        var swept = (await _pipeline.LatestAsync()).At("qubits.0.midCircuit")!;
        _pipeline.Clock.Advance(TimeSpan.FromHours(1));

        var both = (await Api.PostAsync("devices/lab/calibrations", Report)).At("qubits.0")!;

        Assert.Equal(
            """{"instruction":"measure_2","reportedError":{"value":0.07}}""",
            reported.At("qubits.0.midCircuit")!.ToJsonString()
        );
        Assert.Equal((0.02, 0.07), (both.Number("spam0.value"), both.Number("midCircuit.reportedError.value")));
        Assert.Equal(swept.Number("relaxation.value"), both.Number("midCircuit.relaxation.value"));
        Assert.NotEqual(both.Text("midCircuit.measuredAt"), both.Text("midCircuit.reportedError.measuredAt"));
    }
}
