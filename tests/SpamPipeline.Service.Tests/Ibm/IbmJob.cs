using System.Globalization;
using System.IO.Compression;
using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// A job at the stand-in. It checks the request as the service would, and runs the OpenQASM text that it was sent.
/// </summary>
internal sealed class IbmJob
{
    private readonly List<(QasmProgram Program, int Shots)> _circuits;

    public IbmJob(string id, DateTimeOffset created, JsonNode body, IbmMachine machine)
    {
        Id = id;
        Created = created;
        Cap = body.Number("cost");
        Tags = [.. body.Items("tags").Select(tag => (string)tag!)];
        Program = body.Text("program_id");
        Assert.Null(body["private"]);
        var delaySeconds = machine.Configuration.Number("default_rep_delay") / 1e6;
        Assert.True(
            Tags.Length <= 8 && Tags.All(tag => tag.Length <= 86) && double.IsInteger(Cap) && Cap is > 0 and <= 10_800,
            "Bad tags or cost."
        );

        _circuits =
            Program == "executor" ? ExecutorWire.Circuits(body, delaySeconds) : SamplerCircuits(body, delaySeconds);
        Assert.True(
            _circuits.DistinctBy(circuit => circuit.Shots).Count() == 1 && Executions <= 10_000_000,
            "Differing shots, or too many executions."
        );
        var working = machine
            .Properties.Items("gates")
            .Where(gate =>
                gate.Items("parameters").All(value => value.Text("name") != "gate_error" || value.Number("value") < 1)
            )
            .Select(gate => $"{gate.Text("gate")} {string.Join(',', gate.Items("qubits").Select(qubit => (int)qubit))}")
            .ToHashSet();
        Assert.Subset(
            working,
            _circuits
                .SelectMany(circuit => circuit.Program.Gates)
                .Select(gate => $"{gate.Name} {string.Join(',', gate.Qubits)}")
                .ToHashSet()
        );
    }

    public string Id { get; }

    public DateTimeOffset Created { get; }

    public string Program { get; }

    public string[] Tags { get; }

    public double Cap { get; }

    public string Ending { get; set; } = "Completed";

    public int? ReasonCode { get; set; }

    public TimeSpan Duration { get; set; } = TimeSpan.FromMinutes(3);

    public IReadOnlyList<(QasmProgram Program, int Shots)> Circuits => _circuits;

    /// <summary>The charge, if an <see cref="IbmMeter"/> has timed the job.</summary>
    public double? Metered { get; set; }

    public long Executions => _circuits.Sum(circuit => (long)circuit.Shots);

    /// <summary>Less than the estimate, as it is when circuits are short.</summary>
    public double Charge => Metered ?? (Ending == "Completed" ? Math.Round(2 + 0.00026 * Executions) : 1);

    public static (double Preparation, double Readout0, double Readout1) Truth(int qubit) =>
        (0.01 + 0.005 * (qubit % 5), 0.02 + 0.01 * (qubit % 3), 0.05 - 0.002 * (qubit % 7));

    public object Describe(DateTimeOffset now)
    {
        var status = StatusAt(now);
        return new
        {
            Id,
            Created,
            status,
            state = new
            {
                status,
                reason = status == "Failed" ? "The fridge is warm." : null,
                reason_code = ReasonCode,
            },
        };
    }

    /// <summary>The charge settles half a minute after the end.</summary>
    public object Metrics(DateTimeOffset now)
    {
        var finished = Created + Duration;
        var settled = Ending != "Completed" || now > finished + TimeSpan.FromSeconds(30);
        var seconds = settled ? Charge : 0;
        return new
        {
            timestamps = new { finished },
            usage = new
            {
                value = seconds / 60,
                unit = "resource_units",
                status = settled ? "complete" : "pending",
                qpu_charge_time_seconds = seconds,
            },
        };
    }

    /// <summary>The shots in plain JSON, or as Qiskit encodes its own types.</summary>
    public string Result(bool encoded)
    {
        var random = Seeds.Stream(1, Id);
        var pubs = _circuits.Select(circuit =>
        {
            var keys = circuit.Program.Sample(circuit.Shots, Truth, random);
            var values = Array.ConvertAll(keys, key =>
                BigInteger.Parse("0" + key, NumberStyles.AllowBinarySpecifier, null)
            );
            var bits = circuit.Program.Measured.Count;
            if (Program == "executor")
                return ExecutorWire.Item(values, bits);
            return encoded ? EncodedPub(values, bits) : PlainPub(values, bits);
        });
        if (Program == "executor")
            return JsonSerializer.Serialize(ExecutorWire.Result(pubs));
        return JsonSerializer.Serialize(
            encoded ? Typed("PrimitiveResult", new { pub_results = pubs }) : new { results = pubs }
        );
    }

    /// <summary>IBM's schemas refuse a key that they do not know.</summary>
    public static void OnlyKeys(JsonNode body, string path, params string[] keys) =>
        Assert.Subset(keys.ToHashSet(), body.At(path)!.AsObject().Select(entry => entry.Key).ToHashSet());

    private static List<(QasmProgram, int)> SamplerCircuits(JsonNode body, double delaySeconds)
    {
        OnlyKeys(body, "params", "version", "support_qiskit", "pubs", "options", "shots");
        OnlyKeys(body, "params.options", "execution", "twirling", "default_shots", "dynamical_decoupling");
        Assert.Equal(("sampler", 2), (body.Text("program_id"), body.Number("params.version")));
        Assert.False((bool)body.At("params.support_qiskit")!);
        Assert.False((bool)body.At("params.options.twirling.enable_measure")!);
        Assert.Equal(delaySeconds, body.Number("params.options.execution.rep_delay"));
        return [.. body.Items("params.pubs").Select(pub => (new QasmProgram(pub.Text("0")), (int)pub.Number("2")))];
    }

    private string StatusAt(DateTimeOffset now)
    {
        var age = now - Created;
        if (age >= Duration)
            return Ending;
        return age > Duration * 0.9 ? "Running" : "Queued";
    }

    private static object PlainPub(BigInteger[] values, int bits)
    {
        var register = new { samples = values.Select(value => $"0x{value:x}"), num_bits = bits };
        return new { data = new { c = register } };
    }

    private static object EncodedPub(BigInteger[] values, int bits)
    {
        var array = Typed("ndarray", Npy(values, (bits + 7) / 8));
        var register = Typed("BitArray", new { num_bits = bits, array });
        var data = Typed("DataBin", new { field_names = new[] { "c" }, fields = new { c = register } });
        return Typed("SamplerPubResult", new { data });
    }

    private static object Typed(string type, object value) => new { __type__ = type, __value__ = value };

    private static string Npy(BigInteger[] values, int width)
    {
        var header = Encoding.ASCII.GetBytes(
            $"{{'descr': '|u1', 'fortran_order': False, 'shape': ({values.Length}, {width}), }}\n"
        );
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
        {
            zlib.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header]);
            foreach (var row in values.Select(value => value.ToByteArray(isUnsigned: true, isBigEndian: true)))
                zlib.Write([.. new byte[width - row.Length], .. row]);
        }

        return Convert.ToBase64String(packed.ToArray());
    }
}
