using System.Numerics;
using System.Text;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class CountsReaderTests
{
    private const string BitArray = """
        {"__type__":"BitArray","__value__":{"num_bits":2,"array":{"__type__":"ndarray","__value__":
        "eJyb7BfqGxDJyFDGUK2eklqcXKRupaBeU2qorqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RrGOgqGmjoKtQpkAy5GBmYAyRobuw=="
        }}}
        """;

    /// <summary>Five shots in which bit 0 read 1, and bits 1 and 2 read 0.</summary>
    [Theory]
    [InlineData("""{"001":5}""", "{}")]
    [InlineData("""{"0 01":5.0,"1 11":0}""", "{}")]
    [InlineData("""{"0_01":5}""", "{}")]
    [InlineData("""{"0x1":5}""", "{}")]
    [InlineData("""{"0b1":5}""", "{}")]
    [InlineData("""{"1":5}""", """{"radix":"decimal","bitOrder":"right"}""")]
    [InlineData("""{"4":5}""", """{"radix":"decimal","bitOrder":"left"}""")]
    [InlineData("""{"1":1.0}""", """{"radix":"decimal","bitOrder":"right","shots":5}""")]
    [InlineData("""{"data":{"histogram":{"1":1.0}}}""", """{"shots":5}""")]
    [InlineData("""{"100":5}""", """{"bitOrder":"left"}""")]
    [InlineData("""{"measurement_counts":{"100":5}}""", "{}")]
    [InlineData(
        """{"measuredQubits":[3,1,2],"measurementProbabilities":{"100":1.0},"taskMetadata":{"shots":5}}""",
        "{}"
    )]
    [InlineData("""{"samples":["0x1","0x1","0x1","0x1","0x1"],"num_bits":3}""", """{"bitOrder":"left"}""")]
    [InlineData("""{"c":["001","001","001","001","001"]}""", "{}")]
    [InlineData("""{"b":["00","00","00","00","00"],"a":["1","1","1","1","1"]}""", """{"registers":["a","b"]}""")]
    [InlineData("""{"ro":[[1,0,0],[1,0,0],[1,0,0],[1,0,0],[1,0,0]]}""", "{}")]
    [InlineData("""{"(1, 0, 0)":5}""", "{}")]
    [InlineData("""{"(0, 0, 1)":5}""", """{"bitOrder":"right"}""")]
    [InlineData(
        """
            {"cirq_type":"ResultDict","params":{},
             "records":{"m":{"packed_digits":"9248","binary":true,"dtype":"int8","shape":[5,1,3]}}}
            """,
        "{}"
    )]
    [InlineData(
        """{"results":[{"data":{"counts":{"0x4":5}},"header":{"memory_slots":5,"creg_sizes":[["c",2],["meas",3]]}}]}""",
        """{"registers":["meas"]}"""
    )]
    [InlineData("""[{"111":9},{"001":5}]""", """{"circuit":1}""")]
    [InlineData("""{"counts":{"001":1.0},"shots":5}""", "{}")]
    [InlineData("{'001': 5}", "{}")]
    [InlineData("Counter({(1, 0, 0): np.int64(5)})", "{}")]
    [InlineData("{np.str_('100'): tensor(5, requires_grad=True)}", """{"bitOrder":"left"}""")]
    [InlineData("Counter({4: 5})", """{"radix":"decimal","bitOrder":"left"}""")]
    [InlineData("defaultdict(<class 'int'>, {'001': 5})", "{}")]
    [InlineData("""{"counts":{"001":1.0},"shots":5.0}""", "{}")]
    [InlineData("""{"data":{"counts":{"0x1":5}},"header":{"memory_slots":3.0,"creg_sizes":[["c",3.0]]}}""", "{}")]
    [InlineData("outcome,count,note\n001,5,\"two\nlines\"\n111,0,a 5\" chip\n", "{}")]
    [InlineData("001,5", "{}")]
    [InlineData("Run 7\r\n\r\n Bit String ; COUNTS \r\n=\"001\";5,0\r\n;\r\n", "{}")]
    [InlineData(",outcome,count\r0,1,5\r", """{"radix":"binary"}""")]
    public void Every_form_of_the_same_counts_reads_alike(string text, string format)
    {
        foreach (var encoding in new[] { Encoding.Latin1, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            Assert.Equal(
                new Dictionary<string, double> { ["001"] = 5 },
                Keys(CountsReader.Read((byte[])[.. encoding.Preamble, .. encoding.GetBytes(text)], 3, Format(format)))
            );
        }
    }

    [Theory]
    [InlineData(BitArray)]
    [InlineData(
        """
            {"schema_version":"v2.0","data":[{"results":{"c":{"data":"eJwzBAAAMgAy","shape":[3,2],"dtype":"bool"}},
             "metadata":{}}]}
            """
    )]
    [InlineData(
        """
            {"results":[{"data":{"c":{"samples":["0x1","0x0","0x3"],"num_bits":2}},"metadata":{}}],
             "metadata":{"version":2}}
            """
    )]
    public void IBMs_three_encodings_give_the_same_shots(string text) =>
        Assert.Equal(
            new Dictionary<string, double>
            {
                ["00"] = 1,
                ["01"] = 1,
                ["11"] = 1,
            },
            Keys(Read(text, 2))
        );

    [Fact]
    public void Declared_registers_are_joined_shot_by_shot_with_the_first_on_the_right()
    {
        var counts = Read("""{"field_names":["a","b"],"fields":{"b":["1","1","0"],"a":""" + BitArray + "}}", 3);
        Assert.Equal(["0 11", "1 00", "1 01"], counts.ToDictionary().Keys);
    }

    [Theory]
    [InlineData("""{"4":5}""", "{}", "radix")]
    [InlineData("""{"1":5}""", "{}", "radix")]
    [InlineData("""{"10":5,"101":1}""", "{}", "leading zeros")]
    [InlineData("""{"4":5}""", """{"radix":"decimal"}""", "bitOrder")]
    [InlineData("""{"0x8":5}""", "{}", "4 bits, but 3")]
    [InlineData("""{"0x1":5,"001":1}""", "{}", "one style")]
    [InlineData("""{"0x1":5,"0x01":1}""", "{}", "twice")]
    [InlineData("{'001': 5, '001': 1}", "{}", "'001'")]
    [InlineData("""{"-1":2,"1":3}""", "{}", "eigenvalue")]
    [InlineData("""{"002":5}""", "{}", "Levels above 1")]
    [InlineData("""{"a":["1"],"b":["00"]}""", "{}", "registers")]
    [InlineData("""[{"111":9},{"001":5}]""", "{}", "2 circuits")]
    [InlineData("""{"c":{"data":"AAAA","shape":[3,3],"dtype":"bool"}}""", "{}", "damaged")]
    [InlineData("""{"c":{"data":"eJwzBAAAMgAy","shape":[300,3],"dtype":"bool"}}""", "{}", "shorter")]
    [InlineData(
        """{"data":{"counts":{"0x1":5}},"header":{"memory_slots":3,"creg_sizes":[["c",1],["c",2]]}}""",
        "{}",
        "'c' appears twice"
    )]
    [InlineData("""{"001":NaN}""", "{}", "NaN or an infinity")]
    [InlineData("{'001': nan}", "{}", "NaN or an infinity")]
    [InlineData("outcome,count,note\n001,5,\"first\n010,7,\n", "{}", "never closed")]
    [InlineData("001;1.000", "{}", "thousands")]
    [InlineData("001,5\n010,1,000", "{}", "Line 2")]
    [InlineData("001,\n010,1", "{}", "Line 1")]
    [InlineData("1.01E+11,5", "{}", "spreadsheet")]
    public void What_is_ambiguous_or_wrong_is_refused_by_name(string text, string format, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Read(text, 3, format)).Message);

    [Fact]
    public void One_qubits_eigenvalues_are_read_when_named() =>
        Assert.Equal(
            new Dictionary<string, double> { ["0"] = 3, ["1"] = 2 },
            Keys(Read("{-1: 2, 1: 3}", 1, """{"radix":"eigenvalue"}"""))
        );

    [Fact]
    public void Random_keys_of_any_width_read_alike_in_every_radix_and_order()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var key = new string(random.GetItems("01".AsSpan(), random.Next(1, 300)));
            var number = key.Aggregate(BigInteger.Zero, (value, digit) => 2 * value + (digit - '0'));
            foreach (
                var (written, format) in new[]
                {
                    (key, "{}"),
                    ($"0x{number:x}", "{}"),
                    ($"{number}", """{"radix":"decimal","bitOrder":"right"}"""),
                    (string.Concat(key.Reverse()), """{"bitOrder":"left"}"""),
                }
            )
            {
                Assert.Equal(key, Assert.Single(Keys(Read($$"""{"{{written}}":2}""", key.Length, format))).Key);
            }
        }
    }

    [Fact]
    [NeedsData]
    public void Real_payloads_read_to_their_stated_counts()
    {
        static byte[] File(string name) => System.IO.File.ReadAllBytes(Needs.Data($"payloads/{name}.json"));
        Assert.Equal(
            Json.Read<Dictionary<string, double>>(File("bitarray_torino_expected_counts")),
            Keys(CountsReader.Read(File("bitarray_torino_result")))
        );
        Assert.Equal(
            new Dictionary<string, double> { ["0"] = 121, ["1"] = 135 },
            Keys(CountsReader.Read(File("hex_samples_marrakesh_result")))
        );
        Assert.Equal(93, Keys(CountsReader.Read(File("braket_garnet_result")))["00001"]);

        // Each circuit's most frequent outcome is mostly the mask that its author applied.
        var melbourne = CountsReader.ReadAll(File("melbourne15_result"));
        Assert.Equal(44, melbourne.Count);
        Assert.Equal(247, Keys(melbourne[0])[Convert.ToString(0x4d65, 2)]);
        Assert.Equal(
            string.Concat(Json.Read<int[][][]>(File("melbourne15_x_masks"))[0][0].Reverse()),
            Keys(melbourne[0]).MaxBy(outcome => outcome.Value).Key
        );
    }

    private static CountsFormat Format(string json) => Json.Read<CountsFormat>(Encoding.UTF8.GetBytes(json));

    private static Counts Read(string text, int width, string format = "{}") =>
        CountsReader.Read(Encoding.UTF8.GetBytes(text), width, Format(format));

    private static Dictionary<string, double> Keys(Counts counts) => new(counts.ToDictionary(KeyStyle.Qiskit));
}
