using System.Collections;
using System.IO.Compression;
using System.Numerics;
using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>The stand-in's side of IBM's executor program, schema v2.0.</summary>
internal static class ExecutorWire
{
    public static List<(QasmProgram, int)> Circuits(JsonNode body, double delaySeconds)
    {
        IbmJob.OnlyKeys(body, "params", "schema_version", "options", "quantum_program");
        IbmJob.OnlyKeys(body, "params.options", "init_qubits", "rep_delay");
        IbmJob.OnlyKeys(body, "params.quantum_program", "shots", "meas_level", "circuits", "items");
        Assert.Equal("v2.0", body.Text("params.schema_version"));
        Assert.True((bool)body.At("params.options.init_qubits")!);
        Assert.Equal(delaySeconds, body.Number("params.options.rep_delay"));

        var program = body.At("params.quantum_program")!;
        Assert.Equal("classified", program.Text("meas_level"));
        var circuits = program.Items("circuits.data");
        Assert.Equal(circuits.Length, program.Items("items").Length);
        var withoutParameters = JsonNode.Parse(
            """
            {"item_type":"circuit","shape":[],"chunk_size":"auto",
             "circuit_arguments":{"data":"eJwDAAAAAAE=","shape":[0],"dtype":"f64"}}
            """
        );
        Assert.All(program.Items("items"), item => Assert.True(JsonNode.DeepEquals(withoutParameters, item)));
        return [.. circuits.Select(text => (new QasmProgram((string)text!), (int)program.Number("shots")))];
    }

    public static object Result(IEnumerable<object> items) =>
        new
        {
            schema_version = "v2.0",
            data = items,
            metadata = new { chunk_timing = Array.Empty<object>() },
        };

    /// <summary>A row for each shot, lowest bit first, with no padding between rows.</summary>
    public static object Item(BigInteger[] shots, int bits)
    {
        bool[] rows = [.. shots.SelectMany(shot => Enumerable.Range(0, bits).Select(bit => !(shot >> bit).IsEven))];
        var bytes = new byte[(rows.Length + 7) / 8];
        new BitArray(rows).CopyTo(bytes, 0);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write(bytes);
        var tensor = new
        {
            data = Convert.ToBase64String(packed.ToArray()),
            shape = new[] { shots.Length, bits },
            dtype = "bool",
        };
        return new { results = new { c = tensor }, metadata = new { } };
    }
}
