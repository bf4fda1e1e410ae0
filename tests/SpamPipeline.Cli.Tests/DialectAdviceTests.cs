using System.Text.Json.Nodes;

namespace SpamPipeline.Cli.Tests;

/// <summary>A refusal's advice is followed, on the command line and over HTTP.</summary>
public sealed class DialectAdviceTests : IDisposable
{
    /// <summary>Bit 0 always read 1, and its qubit misreads 1 as 0 a fifth of the time: 1 / 0.8.</summary>
    private const double Mitigated = 1.25;

    private static readonly Advice[] Cases =
    [
        new("Counter({(2, 0): 5})", "give widths", """{"widths":[2,1]}"""),
        new("""{"ghz":{"111":5},"bell":{"001":5}}""", "Choose one with circuit", """{"circuit":1}"""),
        new("""{"Histogram":["[1,0,0]",1.0]}""", "give shots", """{"shots":5}"""),
        new("[0,1.0,0,0,0,0,0,0]", "give shots", """{"shots":5}"""),
        new("""{"b":["00"],"a":["1"]}""", "in registers", """{"registers":["a","b"]}""") { Key = "00 1" },
        new(
            """{"status":"ready","measurements":[{"b":[[0,0]],"a":[[1]]}]}""",
            "in registers",
            """{"registers":["a","b"]}"""
        )
        {
            Key = "00 1",
        },
        new("[4,4,4,4]", "set radix to decimal and give bitOrder", """{"radix":"decimal","bitOrder":"left"}""")
        {
            Key = "100",
        },
        new("""{"target":"qpu","data":{"histogram":{"1":1.0}}}""", "give shots", """{"shots":5}"""),
        new("""{"quasi_dists":[{"001":1.0}]}""", "as the counts, and set shots", """{"shots":5}""")
        {
            Rewritten = """{"001":1.0}""",
        },
        new(
            """{"quasi_dists":[{"1":1.0}]}""",
            "set radix to decimal, bitOrder to right, and shots",
            """{"radix":"decimal","bitOrder":"right","shots":5}"""
        )
        {
            Rewritten = """{"1":1.0}""",
        },
        new("""{"001":5,"shots":5}""", "remove it", "{}") { Rewritten = """{"001":5}""" },
        new("""{"outcome":"001","times":5}""", "Give its counts as an object", "{}") { Rewritten = """{"001":5}""" },
    ];

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task Advice_works_on_the_command_line()
    {
        await AddDeviceAsync();
        foreach (var advice in Cases)
        {
            var refused = await _spam.RunAsync(Command(advice.Input));
            Assert.Contains(advice.Words, refused.Error.ReplaceLineEndings(" "));

            var result = await _spam.JsonAsync([
                .. Command(advice.Rewritten ?? advice.Input),
                .. Flags(advice.Options),
            ]);
            Assert.Equal(Mitigated, result.Number($"quasiProbabilities.{advice.Key}"), 1e-9);
        }
    }

    [Fact]
    public async Task Advice_works_over_HTTP()
    {
        await AddDeviceAsync();
        await using var server = await InProcessServer.StartAsync(_spam.Store);
        foreach (var advice in Cases)
        {
            Assert.Contains(
                advice.Words,
                await server.Api.RefusedAsync(400, "POST", "mitigate", Body(advice.Input, "{}"))
            );

            var result = await server.Api.PostAsync("mitigate", Body(advice.Rewritten ?? advice.Input, advice.Options));
            Assert.Equal(Mitigated, result.Number($"quasiProbabilities.{advice.Key}"), 1e-9);
        }
    }

    private static IEnumerable<string> Flags(string options)
    {
        foreach (var (name, value) in JsonNode.Parse(options)!.AsObject())
        {
            yield return name == "bitOrder" ? "--bit-order" : $"--{name}";
            yield return value is JsonArray list ? string.Join(',', list) : $"{value}";
        }
    }

    private static string Body(string counts, string options)
    {
        var body = JsonNode.Parse(options)!;
        body["device"] = "lab";
        body["qubits"] = new JsonArray(0, 1, 2);
        body["counts"] = counts.StartsWith("Counter", StringComparison.Ordinal) ? counts : JsonNode.Parse(counts);
        return body.ToJsonString();
    }

    private string[] Command(string counts) =>
        ["mitigate", _spam.File("counts.json", counts), "--device", "lab", "--qubits", "0,1,2"];

    private async Task AddDeviceAsync()
    {
        await _spam.TextAsync("device", "add", "lab", _spam.File("lab.json", """{"qubitCount":3}"""));
        await _spam.TextAsync(
            "calibration",
            "import",
            "lab",
            _spam.File("errors.csv", "qubit,spam0,spam1\n0,0,0.2\n1,0,0\n2,0,0")
        );
    }

    /// <param name="Input">What is refused.</param>
    /// <param name="Words">The advice in the refusal.</param>
    /// <param name="Options">The options that it asks for.</param>
    private sealed record Advice(string Input, string Words, string Options)
    {
        /// <summary>The input, if the advice is to change it.</summary>
        public string? Rewritten { get; init; }

        /// <summary>The reply's key for the outcome that was seen.</summary>
        public string Key { get; init; } = "001";
    }
}
