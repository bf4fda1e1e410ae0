using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SpamPipeline.Service.Tests;

/// <summary>Qubits as mappings, with gaps and by circuit, and what a reply says of its input.</summary>
public sealed partial class QubitFormTests : IAsyncLifetime
{
    // Bit 0 reads 1 in 70% of the shots and bit 2 in 20%. They are qubits 3 and 5.
    private const string Counts = """ "counts":{"000":15,"010":5,"001":30,"011":30,"100":10,"111":10} """;
    private const double Z0 = (1 - 1.4 + 0.1 - 0.2) / 0.7;
    private const double Z2 = (1 - 0.4 + 0.05 - 0.15) / 0.8;

    private readonly Pipeline _pipeline = new();

    public async ValueTask InitializeAsync()
    {
        await _pipeline.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":6}""");
        const string Errors = "qubit,spam0,spam1,preparation\n3,0.1,0.2,0\n5,0.05,0.15,0";
        await _pipeline.Api.PostAsync("devices/lab/calibrations", Errors);
    }

    public ValueTask DisposeAsync()
    {
        _pipeline.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("[3,null,5]")]
    [InlineData("""{"2":5,"0":3}""")]
    [InlineData("""[{"0":3,"2":5}]""")]
    [InlineData("\"3,-,5\"")]
    public async Task A_skipped_bit_is_summed_over_and_the_others_keep_their_numbers(string qubits)
    {
        const string Wanted = """ "observables":["Z[2]","ZI","IIZ"],"marginals":[[2]],"rawCounts":true """;
        var reply = await PostAsync("mitigate", $""" "qubits":{qubits},{Counts},{Wanted} """);

        Assert.Equal([Z2, Z2, Z0], Values(reply), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal((1 - Z2) / 2, reply.Number("marginals.0.quasiProbabilities.1"), 1e-12);
        Assert.Equal(2, reply.Number("marginals.0.bits.0"));
        Assert.Equal(5, reply.Number("marginals.0.qubits.0"));
        Assert.Equal("""{"00":20,"01":60,"10":10,"11":10}""", reply["rawCounts"]!.ToJsonString());
        Assert.Equal(0.8 - 0.2, reply.Number("expectations.0.raw"), 1e-12);
        Assert.Equal(0.3 - 0.7, reply.Number("expectations.2.raw"), 1e-12);
        Assert.Equal(
            """{"dialect":"counts","bitOrder":"right","shots":100,"qubits":[3,null,5]}""",
            reply["input"]!.ToJsonString()
        );
    }

    [Fact]
    public async Task A_mapping_skips_the_bits_past_its_last_in_flipped_circuits_too()
    {
        const string Wanted = """ "observables":["Z[0]"],"flipped":[{"qubits":[3],"counts": """;
        var wide = await PostAsync("mitigate", $$""" "qubits":{"0":3},{{Counts}},{{Wanted}}{"110":8,"001":2} }] """);
        var narrow = await PostAsync(
            "mitigate",
            $$""" "qubits":[3],"counts":{"0":30,"1":70},{{Wanted}}{"0":8,"1":2} }] """
        );
        Assert.Equal("separate", wide.Text("method"));
        Assert.Equal(Values(narrow)[0], Values(wide)[0], 1e-12);
        Assert.Equal("[3,null,null]", wide.At("input.qubits")!.ToJsonString());
    }

    [Theory]
    [InlineData(""" "qubits":[3,null,5],"observables":["Z[1]"] """, "skips bit 1")]
    [InlineData(""" "qubits":[3,null,5],"observables":["IZI"] """, "skips bit 1")]
    [InlineData(""" "qubits":[3,null,5],"marginals":[[0,1]] """, "choose from 0, 2")]
    [InlineData(""" "qubits":[null,null,null] """, "skips every bit")]
    [InlineData(""" "qubits":{"c0":3} """, "no classical bit")]
    [InlineData(""" "qubits":{"1":3,"01":5} """, "bit 1 twice")]
    [InlineData(""" "qubits":[[3],[5]] """, "of 2 circuits")]
    [InlineData(""" "qubits":[3,5] """, "put null in its place")]
    public async Task A_bit_that_is_not_there_is_refused(string fields, string cause) =>
        Assert.Contains(cause, await RefusedAsync("mitigate", $"{fields},{Counts}"));

    [Theory]
    [InlineData("""{"01 00":70,"00 00":30}""", "[null,null,3,5]")]
    [InlineData("""{"0 01":70,"0 00":30}""", "[3,5,null]")]
    public async Task The_advice_for_an_unused_register_works(string counts, string advised)
    {
        var detail = await RefusedAsync("mitigate", $""" "qubits":[3,5],"counts":{counts} """);
        Assert.Equal(advised, Advice().Match(detail).Groups[1].Value);
        var reply = await PostAsync("mitigate", $""" "qubits":{advised},"counts":{counts},"observables":["IZ"] """);
        Assert.Equal(Z0, Values(reply)[0], 1e-12);
    }

    [Theory]
    [InlineData(""" "counts":[{"0":30,"1":70},{"00":80,"10":20}] """)]
    [InlineData(""" "counts":[{"0x0":30,"0x1":70},{"0x0":80,"0x2":20}] """)]
    [InlineData(""" "circuits":[{"counts":{"0":30,"1":70}},{"counts":{"00":80,"10":20}}] """)]
    public async Task Each_circuit_of_a_batch_may_have_its_own_qubits(string circuits)
    {
        var reply = await PostAsync(
            "mitigate/batch",
            $$""" "qubits":[[3],{"1":5}],"observables":["Z"],{{circuits}} """
        );
        Assert.Equal(Z0, reply.Number("results.0.expectations.0.value"), 1e-12);
        Assert.Equal(Z2, reply.Number("results.1.expectations.0.value"), 1e-12);
        Assert.Equal("[null,5]", reply.At("results.1.input.qubits")!.ToJsonString());
        Assert.Contains("but there are 2", await RefusedAsync("mitigate/batch", $""" "qubits":[[3]],{circuits} """));
    }

    [Fact]
    public async Task Tomography_takes_a_mapping_that_skips_a_bit()
    {
        // Qubit 3 in |0⟩ reads 1 in 10% of the shots, and on the equator in 45%.
        const string Settings = """
            "settings":[{"basis":"Z","counts":{"00":400,"01":500,"11":100}},
              {"basis":"X","counts":{"01":550,"10":450}},{"basis":"Y","counts":{"00":550,"11":450}}]
            """;
        var reply = await PostAsync("tomography", $$""" "qubits":{"1":3},"detector":"combined",{{Settings}} """);
        Assert.Equal(1, reply.Number("densityMatrix.real.0.0"), 0.01);
        Assert.Equal(
            """{"dialect":"counts","bitOrder":"right","shots":3000,"qubits":[null,3],"circuits":3}""",
            reply["input"]!.ToJsonString()
        );
    }

    [Theory]
    [InlineData("measuredQubits", """ "measurements":[[1,0],[1,0],[1,0],[0,0]] """)]
    [InlineData("qubit_indices", """ "nqubits":2,"counts":{"10":3,"00":1} """)]
    public async Task Both_pieces_of_advice_for_labels_in_another_order_work(string field, string outcomes)
    {
        string Request(string qubits, string labels) =>
            $$""" "qubits":{{qubits}},"observables":["Z[0]"],"counts":{"{{field}}":{{labels}},{{outcomes}}} """;
        var detail = await RefusedAsync("mitigate", Request("[3,5]", "[5,3]"));

        var asLabelled = await PostAsync("mitigate", Request(Advice().Match(detail).Groups[1].Value, "[5,3]"));
        Assert.Equal((1 - 1.5 + 0.05 - 0.15) / 0.8, Values(asLabelled)[0], 1e-12);

        var correction = LabelAdvice().Match(detail);
        Assert.Equal(field, correction.Groups[1].Value);
        var swapped = await PostAsync("mitigate", Request("[3,5]", correction.Groups[2].Value));
        Assert.Equal((1 - 1.5 + 0.1 - 0.2) / 0.7, Values(swapped)[0], 1e-12);
        Assert.DoesNotContain("ambiguousInput", Codes(swapped));
    }

    [Fact]
    public async Task Bases_named_like_tuples_warn_and_the_advice_gives_the_state()
    {
        // Bit 0 is |0⟩ and bit 1 is |+⟩. Each basis is named from the left, as the tuples are.
        static string Setting(char first, char second)
        {
            var keys =
                from a in first == 'Z' ? "0" : "01"
                from b in second == 'X' ? "0" : "01"
                select $"\"({a}, {b})\":500";
            return $$$"""{"basis":"{{{first}}}{{{second}}}","counts":{ {{{string.Join(',', keys)}}} }}""";
        }

        var settings = string.Join(',', "XYZ".SelectMany(_ => "XYZ", Setting));
        var request = $""" "qubits":[3,5],"detector":"none","settings":[{settings}] """;
        var doubted = await PostAsync("tomography", request);
        var warning = Assert.Single(doubted.Items("warnings"), each => each.Text("code") == "ambiguousBasis");
        Assert.Contains("set bitOrder to left", warning.Text("message"));

        var followed = await PostAsync("tomography", request + """ ,"bitOrder":"left" """);
        Assert.Equal(0.5, followed.Number("densityMatrix.real.0.2"), 0.01);
        Assert.DoesNotContain("ambiguousBasis", Codes(followed));
    }

    [Theory]
    [InlineData("null", "[0,1]")]
    [InlineData("2", "null")]
    public async Task Mitiqs_keys_start_at_bit_0_though_a_field_is_null(string width, string indices)
    {
        var result = $$$"""{"nqubits":{{{width}}},"qubit_indices":{{{indices}}},"counts":{"10":70,"00":30}}""";
        var reply = await PostAsync("mitigate", $""" "qubits":[3,5],"observables":["Z[0]"],"counts":{result} """);
        Assert.Equal("mitiq", reply.Text("input.dialect"));
        Assert.Equal(Z0, Values(reply)[0], 1e-12);
    }

    [Fact]
    public async Task A_list_that_is_doubtful_in_two_ways_gives_one_warning()
    {
        var reply = await PostAsync("mitigate", """ "qubits":[3,5],"counts":[3,2,0,1] """);
        var warning = Assert.Single(reply.Items("warnings"), each => each.Text("code") == "ambiguousInput");
        Assert.Contains("Set shots to 6", warning.Text("message"));
        Assert.Contains("Set bitOrder to right", warning.Text("message"));
    }

    [Theory]
    [InlineData(@"outcome,count\n01,70\n00,30", "table")]
    [InlineData(@",q0,q1,count\r\n0,1,0,70\r\n1,0,0,30", "dataFrame")]
    public async Task A_table_may_be_a_JSON_string(string table, string dialect)
    {
        var reply = await PostAsync("mitigate", $""" "qubits":[3,5],"observables":["Z[0]"],"counts":"{table}" """);
        Assert.Equal(dialect, reply.Text("input.dialect"));
        Assert.Equal(Z0, Values(reply)[0], 1e-12);
    }

    private static IEnumerable<string> Codes(JsonNode reply) =>
        reply.Items("warnings").Select(each => each.Text("code"));

    [GeneratedRegex(@"change the document's (\w+) to (\[\S+\])")]
    private static partial Regex LabelAdvice();

    private static double[] Values(JsonNode reply) =>
        [.. reply.Items("expectations").Select(each => each.Number("value"))];

    [GeneratedRegex(@"set qubits to (\[\S+\])")]
    private static partial Regex Advice();

    private Task<JsonNode> PostAsync(string route, string fields) =>
        _pipeline.Api.PostAsync(route, $$"""{"device":"lab",{{fields}}}""");

    private Task<string> RefusedAsync(string route, string fields) =>
        _pipeline.Api.RefusedAsync(400, "POST", route, $$"""{"device":"lab",{{fields}}}""");
}
