using System.IO.Compression;
using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class TwirlingApiTests : IAsyncLifetime
{
    // Bit 0 has errors of 0.02 and 0.10, and bit 1 has none and is in 0. In Half, bit 0 has <Z> = 0.5.
    private const string Empty =
        """[{"mask":"00","counts":{"00":980,"01":20}},{"mask":"11","counts":{"10":100,"11":900}}]""";
    private const string Half =
        """[{"mask":"10","counts":{"10":760,"11":240}},{"mask":"01","counts":{"00":320,"01":680}}]""";
    private const string Lab = """ "device":"lab","qubits":[0,1] """;

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public async ValueTask InitializeAsync()
    {
        await Api.PutAsync("devices/lab", new { qubitCount = 2 });
        await Api.PostAsync(
            "devices/lab/calibrations",
            """
            {"qubits":[{"qubit":0,"spam0":0.02,"spam1":0.1,"preparation":0.01},
                       {"qubit":1,"spam0":0,"spam1":0,"preparation":0}]}
            """
        );
    }

    public ValueTask DisposeAsync()
    {
        _pipeline.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData($$"""{{Lab}},"twirls":{{Half}}""", 0.49)]
    [InlineData($$""" "device":"lab","qubits":{"0":0},"twirls":{{Half}}""", 0.49)]
    [InlineData($$""" "device":"lab","qubits":[1,0],"bitOrder":"left","twirls":{{Half}}""", 1)]
    [InlineData($$"""{{Lab}},"twirled":true,"counts":{"00":1440,"01":560} """, 0.49)]
    [InlineData($$""" "twirls":{{Half}},"reference":{{Empty}}""", 0.5)]
    [InlineData(""" "twirled":true,"counts":{"00":1440,"01":560},"reference":{"00":940,"01":60} """, 0.5)]
    [InlineData($$"""{{Lab}},"twirls":{{Half}},"reference":{{Empty}}""", 0.49)]
    [InlineData($$"""{{Lab}},"method":"combined","twirls":{{Half}},"reference":{{Empty}}""", 0.5)]
    [InlineData($$"""{{Lab}},"method":"combined","twirls":{{Half}}""", 0.5)]
    public async Task Twirled_counts_are_corrected_in_each_form(string fields, double expected) =>
        Assert.Equal(expected, Value(await MitigateAsync(fields)), 9);

    [Theory]
    [InlineData($$""" "twirls":{{Half}}""", "lacks device")]
    [InlineData($$""" "counts":{"00":5},"reference":{{Empty}}""", "only twirled counts")]
    [InlineData($$""" "method":"readout","twirls":{{Half}},"reference":{{Empty}}""", "need a device")]
    [InlineData($$"""{{Lab}},"twirls":{{Half}},"counts":{"00":5} """, "either counts or twirls")]
    [InlineData($$"""{{Lab}},"twirls":{"00":5} """, "each mask")]
    [InlineData($$"""{{Lab}},"twirls":[{"mask":"0","counts":{"00":5} }]""", "Twirl 0: The mask")]
    public async Task A_request_that_cannot_be_met_says_why(string fields, string cause) =>
        Assert.Contains(cause, await Api.RefusedAsync(400, "POST", "mitigate", $"{{{fields}}}"));

    [Fact]
    public async Task Tomography_refuses_counts_with_masks()
    {
        const string Twirls = """[{"mask":"1","counts":{"0":5}}]""";
        var settings = string.Join(',', "XYZ".Select(basis => $$"""{"basis":"{{basis}}","counts":{{Twirls}} }"""));
        var body = $$"""{"device":"lab","qubits":[0],"settings":[{{settings}}]}""";
        Assert.Contains("measured with twirling", await Api.RefusedAsync(400, "POST", "tomography", body));
    }

    [Fact]
    public async Task A_batch_shares_its_reference()
    {
        var circuits = $$"""[{"twirls":{{Half}} },{"twirls":{{Empty}} }]""";
        var body = $$"""{"reference":{{Empty}},"observables":["IZ"],"circuits":{{circuits}} }""";
        var results = (await Api.PostAsync("mitigate/batch", body))["results"]!.AsArray();
        Assert.Equal([0.5, 1], results.Select(result => Math.Round(Value(result!), 9)));
    }

    [Theory]
    [InlineData("""{"num_randomizations":100}""", "null", 1, true)]
    [InlineData("""{"num_randomizations":100}""", "true", 1, false)]
    [InlineData("""{"num_randomizations":100}""", "false", 0.8 / 0.88, false)]
    [InlineData("""{"options":{"twirling":{"enable_measure":true}}}""", "null", 1, false)]
    [InlineData(
        """{"num_randomizations":9,"options":{"twirling":{"enable_measure":false}}}""",
        "null",
        0.8 / 0.88,
        false
    )]
    public async Task A_samplers_twirling_is_followed_and_warns_if_unclear(
        string metadata,
        string twirled,
        double expected,
        bool warns
    )
    {
        var samples = string.Join(',', Enumerable.Range(0, 100).Select(shot => shot < 6 ? "\"0x1\"" : "\"0x0\""));
        var job =
            $$"""{"results":[{"data":{"c":{"samples":[{{samples}}],"num_bits":2} } }],"metadata":{{metadata}} }""";
        var reply = await MitigateAsync($"{Lab},\"method\":\"combined\",\"twirled\":{twirled},\"counts\":{job}");
        Assert.Equal(expected, Value(reply), 9);
        Assert.Equal(warns, reply["warnings"]!.ToJsonString().Contains("twirledCounts"));
    }

    [Fact]
    public async Task An_executors_flips_are_undone_for_each_parameter_set()
    {
        // Two masks by two parameter sets, of one shot each. Set 0 is truly 01 and set 1 is 10.
        var shots = Tensor(0b01_10_11_00, "[2,2,1,2]");
        var flips = Tensor(0b11_11_01_01, "[2,2,1,2]");
        var result =
            $$"""{"schema_version":"v2.0","data":[{"results":{"c":{{shots}},"measurement_flips.c":{{flips}} } }]}""";
        var reply = await Api.PostAsync("mitigate/batch", $$"""{ {{Lab}},"rawCounts":true,"counts":{{result}} }""");
        var undone = reply["results"]!.AsArray().Select(each => each!["rawCounts"]!.ToJsonString());
        Assert.Equal(["""{"01":2}""", """{"10":2}"""], undone);
        Assert.Contains("which runs over the masks", reply.ToJsonString());
    }

    private static double Value(JsonNode reply) => reply["expectations"]![0]!["value"]!.GetValue<double>();

    private static string Tensor(byte bits, string shape)
    {
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionMode.Compress))
            zlib.WriteByte(bits);
        return $$"""{"data":"{{Convert.ToBase64String(packed.ToArray())}}","shape":{{shape}},"dtype":"bool"}""";
    }

    private async Task<JsonNode> MitigateAsync(string fields) =>
        await Api.PostAsync("mitigate", $$"""{"observables":["Z[0]"],{{fields}} }""");
}
