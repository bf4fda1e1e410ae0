using System.Text;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class JsonDialectTests
{
    private const string Left = """{"bitOrder":"left"}""";
    private const string Right = """{"bitOrder":"right"}""";
    private const string Pub = """ "data":{"c":{"samples":["0x1","0x1"],"num_bits":3}} """;

    /// <summary>Two shots in which bit 0 read 1, and bits 1 and 2 read 0.</summary>
    [Theory]
    [InlineData("ibmSampler", BitOrder.Right, $$"""{"results":[{{{Pub}}}],"metadata":{"version":2} }""")]
    [InlineData("qiskitResult", BitOrder.Right, """{"success":true,"results":[{"data":{"counts":{"0x1":2}}}]}""")]
    [InlineData("braket", BitOrder.Left, """{"measuredQubits":[0,1,2],"measurements":[[1,0,0],[1,0,0]]}""")]
    [InlineData(
        "cirq",
        BitOrder.Left,
        """{"cirq_type":"Result","records":{"m":{"packed_digits":"90","shape":[2,1,3]}}}"""
    )]
    [InlineData("ionq", BitOrder.Right, """{"target":"qpu","qubits":3,"shots":2,"data":{"histogram":{"1":1.0}}}""")]
    [InlineData("mitiq", BitOrder.Left, """{"nqubits":3,"qubit_indices":[0,1,2],"shots":2,"counts":{"100":2}}""")]
    [InlineData(
        "pytket",
        BitOrder.Left,
        """
            {"qubits":[],"bits":[["c",[1]],["c",[0]],["d",[0]]],
             "counts":[{"outcome":{"width":3,"array":[[64]]},"count":2}]}
            """
    )]
    [InlineData(
        "pytket",
        BitOrder.Left,
        """{"bits":[["z",[0]],["c",[1]],["c",[0]]],"shots":{"width":3,"array":[[32],[32]]}}"""
    )]
    [InlineData("iqm", BitOrder.Left, """{"status":"ready","measurements":[{"m":[[1,0,0],[1,0,0]]}]}""")]
    [InlineData("iqm", BitOrder.Left, """[{"a_1_1_0":[[0],[0]],"z_2_0_1":[[0],[0]],"z_2_0_0":[[1],[1]]}]""")]
    [InlineData("iqmCounts", BitOrder.Left, """{"counts_batch":[{"measurement_keys":["m"],"counts":{"100":2}}]}""")]
    public void A_whole_document_fixes_its_own_order(string dialect, BitOrder order, string text)
    {
        foreach (var format in new[] { "{}", Left, Right })
        {
            var counts = Read(text, format);
            Assert.Equal(new Dictionary<string, double> { ["001"] = 2 }, Keys(counts));
            Assert.Equal((dialect, order), (counts.Origin!.Dialect, counts.Origin.BitOrder));
            Assert.Empty(counts.Origin.Warnings);
        }
    }

    [Theory]
    [InlineData("""{"measurementCounts":{"100":2}}""", BitOrder.Left)]
    [InlineData("""{"data":{"measurement_counts":{"100":2}},"job_id":"a"}""", BitOrder.Left)]
    [InlineData("""{"histogram":{"4":2}}""", BitOrder.Right)]
    [InlineData("""{"histogram":{"100":2}}""", BitOrder.Right)]
    [InlineData("""{"Histogram":["([1, 0], [0])",1.0],"shots":2}""", BitOrder.Left)]
    [InlineData(
        """
            {"DataFormat":"microsoft.quantum-results.v2","Results":[{"Histogram":[{"Outcome":[1,0,0],"Count":2}]}]}
            """,
        BitOrder.Left
    )]
    [InlineData("[0,0,0,0,20,0,0,0]", BitOrder.Right)]
    public void Where_the_shape_shows_no_order_the_callers_wins(string text, BitOrder assumed)
    {
        Assert.Equal(["001"], Keys(Read(text, Left)).Keys);
        Assert.Equal(["100"], Keys(Read(text, Right)).Keys);
        Assert.Empty(Read(text, Left).Origin!.Warnings);

        var unsaid = Read(text);
        Assert.Equal([assumed == BitOrder.Left ? "001" : "100"], Keys(unsaid).Keys);
        Assert.Equal(assumed, unsaid.Origin!.BitOrder);
        Assert.Equal("ambiguousInput", Assert.Single(unsaid.Origin.Warnings).Code);
    }

    [Theory]
    [InlineData("""{"counts":{"001":2},"layout":[2,1,0],"job_id":"a"}""")]
    [InlineData("""{"data":{"c":["001"]},"layout":"reversed"}""")]
    [InlineData("""{"bell":{"001":2},"layout":1}""")]
    [InlineData($$"""{"results":[{{{Pub}},"layout":[2,1,0]}]}""")]
    [InlineData("""{"measuredQubits":[0,1,2],"measurements":[[1,0,0]],"layout":[2,1,0]}""")]
    public void A_field_that_is_not_understood_is_named(string text)
    {
        var warning = Assert.Single(Read(text).Origin!.Warnings);
        Assert.Equal("unusedInput", warning.Code);
        Assert.StartsWith("The field 'layout' was not used", warning.Message);
    }

    [Theory]
    [InlineData(""" "taskMetadata":{"deviceParameters":{"paradigmParameters":{"disableQubitRewiring":true}}} """)]
    [InlineData(""" "taskMetadata":{"deviceId":"arn:aws:braket:::device/quantum-simulator/amazon/dm1"} """)]
    [InlineData(""" "additionalMetadata":{"action":{"source":"bit[2] b;\n#pragma braket verbatim\nbox{}"}} """)]
    public void Brakets_measured_qubits_are_physical_if_nothing_could_move_them(string metadata)
    {
        var origin = Braket(metadata);
        Assert.Equal([0, 2], origin.Qubits);
        Assert.Empty(origin.Warnings);
    }

    [Theory]
    [InlineData(@"DECLARE ro BIT[2]\n# measure\nMEASURE 7 ro[1]\nMEASURE 5 ro[0]\n")]
    [InlineData(@"bit[2] c;\nc[0] = measure $5; c[1] = measure $7;")]
    public void A_compiled_program_gives_the_physical_qubits(string program) =>
        Assert.Equal([5, 7], Compiled(program).Qubits);

    [Theory]
    [InlineData("")]
    [InlineData(@"MEASURE 5 ro[0]\nMEASURE 7 ro[2]")]
    [InlineData(@"MEASURE 5 ro[0]\nMEASURE 7 other[1]")]
    [InlineData(@"MEASURE 5 ro[0]\nMEASURE 7 ro[1]\nMEASURE 6 ro[0]")]
    [InlineData("measure q[5] -> c[0]; measure q[7] -> c[1];")]
    public void A_doubtful_program_leaves_labels_and_a_warning(string program)
    {
        var origin = Compiled(program);
        Assert.Null(origin.Qubits);
        Assert.Equal([0, 2], origin.Labels);
        Assert.Equal("ambiguousInput", Assert.Single(origin.Warnings).Code);
    }

    [Fact]
    public void Named_circuits_keep_their_names_and_order()
    {
        var file = """{"ghz":{"111":3},"bell":{"counts":{"011":"4"}}}"""u8.ToArray();
        Assert.Equal(
            [("ghz", 3L), ("bell", 4L)],
            CountsReader.ReadAll(file).Select(one => (one.Origin!.Name, one.Shots))
        );
    }

    [Fact]
    public void IQMs_counts_are_put_in_the_order_of_their_classical_bits()
    {
        var counts = Read("""{"measurement_keys":["c_3_0_2","c_3_0_0","c_3_0_1"],"counts":{"010":2}}""");
        Assert.Equal(["001"], Keys(counts).Keys);
        Assert.Equal("ambiguousInput", Assert.Single(counts.Origin!.Warnings).Code);
    }

    [Theory]
    [InlineData("""{"bitOrder":"right"}""", 28, "Set shots to 28")]
    [InlineData("""{"bitOrder":"right","shots":28}""", 28, null)]
    [InlineData("""{"bitOrder":"right","radix":"decimal"}""", 8, "set shots to 28")]
    [InlineData("""{"bitOrder":"right","radix":"decimal","shots":28}""", 28, null)]
    [InlineData("""{"bitOrder":"right","radix":"decimal","shots":8}""", 8, null)]
    public void A_list_that_could_be_counts_or_shots_warns_until_shots_decide(string format, long shots, string? advice)
    {
        var counts = Read("[7,6,5,4,3,2,1,0]", format);
        Assert.Equal(shots, counts.Shots);
        if (advice is null)
            Assert.Empty(counts.Origin!.Warnings);
        else
            Assert.Contains(advice, Assert.Single(counts.Origin!.Warnings).Message);
    }

    [Theory]
    [InlineData($$$"""{{{{Pub}}},"metadata":{"num_randomizations":32}}""")]
    [InlineData(
        $$$$$$"""
            {"pub_results":[{ {{{{{{Pub}}}}}} }],
             "metadata":{"execution":{"execution_spans":{"__value__":{"spans":[{"__type__":"TwirledSliceSpanV2"}]}}}}}
            """
    )]
    public void A_twirled_sampler_result_is_known_for_one(string text) => Assert.NotNull(Read(text).Twirls);

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"registers":["c"]}""")]
    public void Flipped_executor_shots_are_undone_whichever_way_they_are_asked_for(string format)
    {
        const string Tensor = """{"data":"eJwzBAAAMgAy","shape":[2,3],"dtype":"bool"}""";
        const string Results = $$"""{"c":{{Tensor}},"measurement_flips.c":{{Tensor}} }""";
        var text = $$"""{"schema_version":"v2.0","data":[{"results":{{Results}} }]}""";
        Assert.Equal(new Dictionary<string, double> { ["000"] = 2 }, Read(text, format).ToDictionary());
    }

    [Theory]
    [InlineData("""{"state":"failed","reason":"timeout"}""", "unknown form, with the fields 'state', 'reason'")]
    [InlineData("""{"energies":[0.1,0.2],"ansatz":"ucc"}""", "pytket's BackendResult")]
    [InlineData("""{"tags":["red","blue"]}""", "unknown form")]
    [InlineData("""{"quasi_dists":[{"001":1.0}],"metadata":[{"readout_mitigation_overhead":1.1}]}""", "are already")]
    [InlineData("""{"001":"1.000"}""", "thousands")]
    [InlineData("""{"001":"1,000"}""", "not a number")]
    [InlineData("""{"001":5,"shots":5}""", "remove it")]
    [InlineData("""{"Histogram":["10",1.0]}""", "must return its measurements")]
    [InlineData("[9,8,7,6]", "list 2 qubits")]
    public void A_refusal_gives_the_true_cause(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Fact]
    public void Deeply_nested_envelopes_are_unknown() =>
        Assert.Contains(
            "unknown form",
            Refusal(string.Concat(Enumerable.Repeat("""{"data":""", 31)) + "true" + new string('}', 31))
        );

    private static CountsOrigin Compiled(string program) =>
        Braket($$$""" "additionalMetadata":{"rigettiMetadata":{"compiledProgram":"{{{program}}}"}} """);

    private static CountsOrigin Braket(string metadata) =>
        CountsReader
            .Read(Encoding.UTF8.GetBytes($$"""{"measuredQubits":[0,2],"measurements":[[1,0]],{{metadata}}}"""))
            .Origin!;

    private static string Refusal(string text, string format = "{}") =>
        Assert.Throws<InvalidInputException>(() => Read(text, format)).Message;

    private static Counts Read(string text, string format = "{}") =>
        CountsReader.Read(Encoding.UTF8.GetBytes(text), 3, Json.Read<CountsFormat>(Encoding.UTF8.GetBytes(format)));

    private static Dictionary<string, double> Keys(Counts counts) => new(counts.ToDictionary(KeyStyle.Qiskit));
}
