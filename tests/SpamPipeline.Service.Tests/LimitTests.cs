using System.IO.Compression;
using Microsoft.AspNetCore.Http;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Api;

namespace SpamPipeline.Service.Tests;

public class LimitTests
{
    /// <summary>
    /// Counts that would be refused if they were read, so another cause shows that its check came first.
    /// </summary>
    private const string Unread = """ "counts":{"0":-1} """;

    private static readonly Dictionary<string, Func<(string Request, string Body)>> PastTheLimit = new()
    {
        ["depth of 32"] = () => Mitigate($"\"counts\":{new string('[', 32)}{new string(']', 32)}"),
        ["give 1 to 4096"] = () => ("PUT devices/new", """{"qubitCount":4097}"""),
        ["1 to 64 characters"] = () => ($"PUT devices/{new string('a', 65)}", """{"qubitCount":1}"""),
        ["Qubit 4096 is out of range"] = () =>
            (
                "POST devices/lab/calibrations",
                "qubit,spam0,spam1\n"
                    + string.Concat(Enumerable.Range(0, 4097).Select(qubit => $"{qubit},0.1,0.1\n"))
                    + "unread"
            ),
        ["lists more than 200,000 entries"] = () =>
            ("POST devices/lab/calibrations", $"{{\"qubits\":{List("{}", 200_001)}}}"),
        ["lists more than 4096 qubits"] = () => ("GET devices/lab/corrections?qubits=0-4095,0", ""),
        ["more than 4096 entries"] = () => ("POST devices/lab/sweeps", $"{{\"qubits\":{List("0", 4097)}}}"),
        ["32 to 1,000,000,000"] = () => ("POST devices/lab/sweeps", """{"shots":1000000001}"""),
        ["1025 qubits are listed; the limit is 1024"] = () =>
            ("POST mitigate", $"{{\"device\":\"lab\",\"qubits\":{List("0", 1025)},{Unread}}}"),
        ["a key has 1 to 4096"] = () => Mitigate($"\"counts\":{{\"{new string('0', 4097)}\":1}}"),
        ["mostly separators"] = () => Mitigate($"\"counts\":{{\"0{new string(' ', 9)}0\":1}}"),
        ["4,096 registers"] = () => Mitigate($"\"counts\":{{\"fields\":{{}},\"field_names\":{List("\"c\"", 4097)}}}"),
        ["1,000,000,000,000 shots"] = () => Mitigate("\"counts\":{\"0\":1e12,\"1\":1}"),
        ["10000 terms"] = () => Mitigate($"{Unread},\"observables\":{List("\"Z+I\"", 5001)}"),
        ["An observable has more than"] = () =>
            Mitigate($"\"observables\":[\"Z{string.Concat(Enumerable.Repeat("+Z", 10_000))}\"]"),
        ["'observables' has more than 10,000"] = () => Mitigate($"\"observables\":{Unbound(10_001)}"),
        ["'circuits[800].observables' and those like it have more than 8,000,000"] = () =>
            Mitigate($"\"circuits\":{List($"{{\"observables\":{Unbound(10_000)}}}", 801)}", "/batch"),
        ["'circuits[400].marginals' and those like it have more than 4,000,000"] = () =>
            Mitigate($"\"circuits\":{List($"{{\"marginals\":{Unbound(10_000)}}}", 401)}", "/batch"),
        ["'circuits[0].Qubits[0]' has more"] = () =>
            Mitigate($"\"circuits\":[{{\"Qubits\":[{Unbound(10_001)}]}}]", "/batch"),
        ["'circuits' has more than 10,000"] = () => ("POST experiments/plan", $"{{\"circuits\":{Unbound(10_001)}}}"),
        ["'counts' has more than 200,000"] = () => ("POST experiments/combine", $"{{\"counts\":{Unbound(200_001)}}}"),
        ["more than 4,000,000 entries"] = () => ("POST tomography", $"{{\"widths\":{Unbound(4_000_001)}}}"),
        ["the limit is 4095"] = () => Mitigate($"{Unread},\"flipped\":{List($"{{\"qubits\":[0],{Unread}}}", 4096)}"),
        ["A marginal has 11 bits"] = () => Mitigate($"\"counts\":{{\"0\":9}},\"marginals\":[{List("0", 11)}]"),
        ["16,384 outcomes"] = () => Mitigate($"{Unread},\"marginals\":{List("[0]", 8193)}"),
        ["more than 10,000 entries"] = () => Mitigate($"\"circuits\":{List($"{{{Unread}}}", 10_001)}", "/batch"),
        ["more than 10,000 circuits"] = () => Mitigate($"\"counts\":{List("{\"0\":-1}", 10_001)}", "/batch"),
        ["50,000,000 shots"] = () => Mitigate(Tensor(megabytes: 7, shots: 50_000_001)),
        ["more than 256 MB"] = () => Mitigate(Tensor(megabytes: 257, shots: 1)),
        ["1 to 8 qubits"] = () => ("GET tomography/bases?qubits=0-8", ""),
        ["up to 2 qubits"] = () =>
            (
                "POST tomography",
                $$"""{"device":"lab","qubits":[0,1,2],"estimator":"bme","settings":[{"basis":"ZZZ",{{Unread}}}]}"""
            ),
        ["1 to 256 entries"] = () =>
            (
                "POST tomography/discriminate",
                $"{{\"bits\":{List("""{"prepared0":[],"prepared1":[],"points":[]}""", 257)}}}"
            ),
        ["the limit is 18"] = () => Fit(bits: 19, depths: 3),
        ["200 depths"] = () => Fit(bits: 1, depths: 201),
        ["40 to 2,000"] = () => Fit(bits: 1, depths: 3, bootstrap: 2001),
        ["would take too long"] = () => Fit(bits: 18, depths: 3, bootstrap: 2000),
        ["give 1 to 1000"] = () => ("GET devices?limit=1001", ""),
    };

    public static TheoryData<string> Causes => [.. PastTheLimit.Keys];

    [Theory]
    [MemberData(nameof(Causes))]
    public async Task Past_a_limit_the_refusal_names_it_and_stores_nothing(string cause)
    {
        using var pipeline = new Pipeline();
        await pipeline.Api.PutAsync("devices/lab", $"{{{Pipeline.Line}}}");
        await pipeline.Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n0,0.01,0.03");
        var (writes, (request, body)) = (pipeline.Store.Writes, PastTheLimit[cause]());

        Assert.Contains(
            cause,
            await pipeline.Api.RefusedAsync(400, request.Split(' ')[0], request.Split(' ')[1], body)
        );
        Assert.Equal(writes, pipeline.Store.Writes);
    }

    [Fact]
    public async Task A_body_that_is_too_large_is_refused_unread()
    {
        using MemoryStream body = new([1]);

        var (status, reply) = await MitigateAsync(body, statedLength: Limits.BodyBytes + 1);

        Assert.Equal((413, 0), (status, body.Position));
        Assert.Contains("200 MB", reply);
    }

    [Fact]
    public async Task A_lack_of_memory_is_named()
    {
        using var body = new ExhaustingStream();

        var (status, reply) = await MitigateAsync(body, statedLength: 1);

        Assert.Equal(500, status);
        Assert.Contains("ran out of memory", reply);
    }

    [Fact]
    public async Task A_body_that_states_no_length_is_refused_at_the_limit()
    {
        using var pipeline = new Pipeline();
        Assert.Contains(
            "200 MB",
            await pipeline.Api.RefusedAsync(413, "POST", "mitigate", new byte[Limits.BodyBytes + 1])
        );
    }

    [Fact]
    public void Counts_stop_at_the_first_outcome_past_the_limit()
    {
        var table = new OutcomeTable(32, Limits.Outcomes);
        for (var outcome = 0UL; outcome < Limits.Outcomes; outcome++)
            table.Add([outcome], 1);
        Assert.Contains(
            "4,000,000 distinct outcomes",
            Assert.Throws<InvalidInputException>(() => table.Add([Limits.Outcomes], 1)).Message
        );
    }

    private static async Task<(int Status, string Reply)> MitigateAsync(Stream body, long statedLength)
    {
        using var pipeline = new Pipeline();
        using var reply = new MemoryStream();
        var context = new DefaultHttpContext
        {
            Request =
            {
                Method = "POST",
                Path = "/api/v1/mitigate",
                ContentLength = statedLength,
                Body = body,
            },
            Response = { Body = reply },
        };
        await pipeline.Get<HttpApi>().ServeAsync(context, Access.Operate);
        return (context.Response.StatusCode, TextInput.ToText(reply.ToArray()));
    }

    private static string List(string item, int count) => $"[{string.Join(',', Enumerable.Repeat(item, count))}]";

    /// <summary>Its first entry would be refused if it were bound, so another cause shows that none was.</summary>
    private static string Unbound(int count) => List("true", count);

    private static (string, string) Mitigate(string fields, string route = "") =>
        ($"POST mitigate{route}", $"{{\"device\":\"lab\",\"qubits\":[0],{fields}}}");

    private static (string, string) Fit(int bits, int depths, int bootstrap = 0) =>
        (
            "POST pauli/fit",
            System.Text.Json.JsonSerializer.Serialize(
                new
                {
                    bootstrap,
                    decays = Enumerable
                        .Range(1, depths)
                        .Select(depth => new { depth, counts = new[] { new string('0', bits) } }),
                }
            )
        );

    private static string Tensor(int megabytes, int shots)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZLibStream(packed, CompressionLevel.Fastest))
        {
            var zeros = new byte[1_000_000];
            for (var i = 0; i < megabytes; i++)
                zip.Write(zeros);
        }

        var data = Convert.ToBase64String(packed.ToArray());
        return $"\"counts\":{{\"c\":{{\"dtype\":\"bool\",\"shape\":[{shots},1],\"data\":\"{data}\"}}}}";
    }

    /// <summary>Reading it asks the runtime for an array that no heap can give.</summary>
    private sealed class ExhaustingStream : MemoryStream
    {
        public override int Read(byte[] buffer, int offset, int count) => new byte[int.MaxValue].Length;
    }
}
