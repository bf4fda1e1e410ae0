using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class TextDialectTests
{
    /// <summary>Two shots in which bit 0 alone read 1, and one in which bits 0 and 1 did.</summary>
    private const string Expected = "001:2 011:1";

    private const string CirqFrame = ",m\n0,4\n1,4\n2,6\n";

    [Fact]
    public void Thousands_may_be_grouped_by_a_no_break_space()
    {
        var counts = CountsReader.Read(Encoding.UTF8.GetBytes("outcome;count\n001;1\u00A0237\n011;2\u202F000"), 3);
        Assert.Equal("001:1237 011:2000", Keys(counts));
    }

    [Fact]
    public void A_Markdown_fence_is_named_as_the_fault()
    {
        var fenced = Encoding.UTF8.GetBytes("```json\n{\"001\":2}\n```\n");
        Assert.Contains("Markdown", Assert.Throws<InvalidInputException>(() => CountsReader.Read(fenced, 3)).Message);
    }

    [Theory]
    [InlineData("table", "\"outcome\",\"count\"\n\"001\",\"2\"\n'011','1'\n")]
    [InlineData("table", ",outcome,count,job\n0,001,2,a\n1,011,1,\n")]
    [InlineData("table", "outcome count\n001  2\n011  1\n")]
    [InlineData("table", "001: 2\n011: 1\n")]
    [InlineData("table", "```csv\n001,2\n011,1\n```\n")]
    [InlineData("table", "001 2\n011 1\n")]
    [InlineData("pandasSeries", ",0\n001,2\n011,1\n")]
    [InlineData("pandasSeries", ",count\n001,2\n011,1\n")]
    [InlineData("shotRows", "1,0,0\n1,0,0\n1,1,0\n")]
    [InlineData("shotRows", "# a b c\n1 0 0\n1 0 0\n1 1 0\n")]
    [InlineData("shotRows", "Run seven\n1;0;0\n1,0;0,0;0,0\n1;1;0\n")]
    [InlineData("shotRows", "1.00e+00\t0.00e+00\t0.00e+00\n1.0\t0.0\t0.0\nTrue\tTrue\tFalse\n")]
    [InlineData("dataFrame", "q0,q1,q2\n1,0,0\n1,0,0\n1,1,0\n")]
    [InlineData("dataFrame", ",\"q(0, 0)\",\"q(0, 1)\",\"q(1, 1)\"\n0,1,0,0\n1,1,0,0\n2,1,1,0\n")]
    [InlineData("dataFrame", ",0,1,2\n0,1,0,0\n1,1,0,0\n2,1,1,0\n")]
    [InlineData("dataFrame", "0,1,2\n1,0,0\n1,0,0\n1,1,0\n")]
    [InlineData("dataFrame", "0,1,0,0\n1,1,0,0\n2,1,1,0\n")]
    [InlineData("dataFrame", "shot,a,b,c\n1,1,0,0\n2,1,0,0\n3,1,1,0\n")]
    [InlineData("dataFrame", "   q0  q1  q2\n0   1   0   0\n1   1   0   0\n2   1   1   0\n")]
    [InlineData("dataFrame", "q0,q1,q2,count\n1,0,0,2\n1,1,0,1\n")]
    [InlineData("dataFrame", ",,,0\n1,0,0,2\n1,1,0,1\n")]
    [InlineData("dataFrame", ",0\n0,001\n1,001\n2,011\n")]
    [InlineData("shotLines", "001\n001\n011\n")]
    [InlineData("shotLines", "memory\n0 01\n0 01\n0 11\n")]
    [InlineData("shotLines", "0\n001\n001\n011\n")]
    [InlineData("shotLines", "0x1\n0x1\n0x3\n")]
    [InlineData("shotLines", "[1 0 0]\n[1 0 0]\n[1 1 0]\n")]
    [InlineData("shotLines", "(1, 0, 0)\n(1, 0, 0)\n(1, 1, 0)\n")]
    [InlineData("cudaq", "{ 100:2 110:1 }\n")]
    [InlineData("cudaq", "{ \n   result : { 100:2 110:1 }\n}\n")]
    [InlineData("qsharp", "[[One, Zero, Zero], [One, Zero, Zero],\n [One, One, Zero]]")]
    [InlineData("qsharp", "[(One, [Zero, Zero]), (One, [Zero, Zero]), (One, [One, Zero])]")]
    [InlineData("qsharp", "[One, Zero, Zero]\n[One, Zero, Zero]\n[One, One, Zero]\n")]
    [InlineData("numpy", "array([[1, 0, 0],\n       [1, 0, 0],\n       [1, 1, 0]],\n      dtype=int8)")]
    [InlineData("numpy", "{'ro': array([[1., 0., 0.], [1., 0., 0.], [1., 1., 0.]], shape=(3, 3))}")]
    [InlineData("numpy", "array(['001', '001', '011'], dtype='<U3')")]
    [InlineData("numpy", "[[1 0 0]\n [1 0 0]\n [1 1 0]]")]
    [InlineData("numpy", "[[1. 0. 0.]\n [1. 0. 0.]\n [1. 1. 0.]]")]
    public void Each_dialect_reads_alike_from_a_file_and_from_a_JSON_string(string dialect, string text)
    {
        var fromFile = CountsReader.Read(
            (byte[])[.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"))],
            3
        );
        var fromString = CountsReader.Read(JsonSerializer.SerializeToElement(text), 3, new CountsFormat());
        Assert.All([fromFile, fromString], counts =>
        {
            Assert.Equal(Expected, Keys(counts));
            Assert.Equal(dialect, counts.Origin!.Dialect);
            Assert.Empty(counts.Origin.Warnings);
        });
    }

    [Theory]
    [InlineData("1\n0\n1\n")]
    [InlineData("1.0e+00\n0.0e+00\n1.0e+00\n")]
    [InlineData(",q0\n0,1\n1,0\n2,1\n")]
    [InlineData("[One, Zero, One]")]
    [InlineData("[[1]\n [0]\n [1]]")]
    public void One_bit_is_read_shot_by_shot(string text) => Assert.Equal("0:1 1:2", Keys(Read(text, width: 1)));

    [Theory]
    [InlineData("{ 100:2 110:1 }", Expected, BitOrder.Left)]
    [InlineData("[[One, Zero, Zero], [One, Zero, Zero], [One, One, Zero]]", Expected, BitOrder.Left)]
    [InlineData("0,0,1\n0,0,1\n0,1,1\n", Expected, BitOrder.Right)]
    public void A_vendors_print_fixes_its_order_and_bare_rows_follow_the_option(
        string text,
        string keys,
        BitOrder order
    )
    {
        var counts = Read(text, options: """{"bitOrder":"right"}""");
        Assert.Equal((keys, order), (Keys(counts), counts.Origin!.BitOrder));
    }

    [Fact]
    public void A_column_of_jobs_makes_a_circuit_of_each()
    {
        var circuits = CountsReader.ReadAll("job,outcome,count\nA,00,4\nB,00,7\nA,01,1\n"u8.ToArray());
        Assert.Equal([("A", "00:4 01:1"), ("B", "00:7")], circuits.Select(one => (one.Origin!.Name, Keys(one))));
    }

    [Theory]
    [InlineData("outcome,count,fridge\n001,2,x\n011,1,y\n", "'fridge'")]
    [InlineData("O01\n001\n001\n011\n", "'O01'")]
    [InlineData("a,b,c,time\n1,0,0,0.5\n1,0,0,0.6\n1,1,0,0.7\n", "'time'")]
    [InlineData("{ \n  __global__ : { 100:2 110:1 }\n   flag : { 1:3 }\n}\n", "'flag'")]
    public void What_is_not_used_is_named(string text, string name)
    {
        var counts = Read(text);
        var warning = Assert.Single(counts.Origin!.Warnings);
        Assert.Equal((Expected, "unusedInput"), (Keys(counts), warning.Code));
        Assert.Contains(name, warning.Message);
    }

    [Theory]
    [InlineData("0,1\n1,1\n", 1, "{}", "0:1 1:1", true)]
    [InlineData("0,480\n1,520\n", 1, "{}", "0:480 1:520", false)]
    [InlineData("0,1\n1,1\n", 2, "{}", "10:1 11:1", true)]
    [InlineData("1,0\n1,0\n0,0\n", 2, "{}", "00:1 01:2", false)]
    [InlineData(CirqFrame, 3, """{"radix":"decimal","bitOrder":"right"}""", "000:4 001:4 010:6", true)]
    [InlineData("{ 100:5 }", 3, "{}", "100:5", true)]
    [InlineData("{ 100:5 }", 3, """{"bitOrder":"left"}""", "001:5", false)]
    public void Text_with_two_readings_is_counts_if_it_can_be(
        string text,
        int width,
        string options,
        string keys,
        bool warns
    )
    {
        var counts = Read(text, width, options);
        Assert.Equal(keys, Keys(counts));
        Assert.Equal(warns ? ["ambiguousInput"] : [], counts.Origin!.Warnings.Select(warning => warning.Code));
    }

    [Theory]
    [InlineData(CirqFrame, "bitOrder: left for Cirq", """{"bitOrder":"left"}""")]
    [InlineData("a,b,c,t\n1,0,0,5\n1,0,0,6\n1,1,0,7\n", "in registers", """{"registers":["a","b","c"]}""")]
    [InlineData("run,bits,count\n1,000,9\n2,001,2\n2,011,1\n", "circuit", """{"circuit":1}""")]
    [InlineData("{ \n  a : { 1:3 }\n   b : { 100:2 110:1 }\n}\n", "in registers", """{"registers":["b"]}""")]
    [InlineData("1\n1\n11\n", "radix to binary", """{"radix":"binary"}""")]
    [InlineData("4\n4\n6\n", "radix to decimal", """{"radix":"decimal","bitOrder":"left"}""")]
    [InlineData(",0\n4,2\n6,1\n", "radix to decimal", """{"radix":"decimal","bitOrder":"left"}""")]
    public void An_option_that_a_refusal_advises_works(string text, string advice, string options)
    {
        Assert.Contains(advice, Refusal(text));
        Assert.Equal(Expected, Keys(Read(text, options: options)));
    }

    [Theory]
    [InlineData(
        "array([[1, 0, 0],\n ...,\n [1, 1, 0]], shape=(999, 3))",
        "savetxt",
        "1.0 0.0 0.0\n1.0 0.0 0.0\n1.0 1.0 0.0"
    )]
    [InlineData("[[1 0 0]\n [1 0 0]\n ...\n [1 1 0]]", "set_printoptions", "[[1 0 0]\n [1 0 0]\n [1 1 0]]")]
    [InlineData("[[One, Zero, Zero],\n ...]", "print()", "[[One, Zero, Zero], [One, Zero, Zero], [One, One, Zero]]")]
    [InlineData(
        "    a  b  c\n0   1  0  0\n..  .. .. ..\n99  1  1  0\n",
        "to_csv()",
        ",a,b,c\n0,1,0,0\n1,1,0,0\n2,1,1,0"
    )]
    [InlineData(
        "day,bits,count\na,001,2\na,011,1\nb,001,4\n",
        "name it circuit",
        "circuit,bits,count\na,001,2\na,011,1"
    )]
    [InlineData(",n\n0,0\n1,2\n2,0\n3,1\n", "name the columns outcome and count", "outcome,count\n001,2\n011,1")]
    public void A_file_saved_as_a_refusal_advises_is_read(string text, string advice, string saved)
    {
        Assert.Contains(advice, Refusal(text));
        Assert.Equal(Expected, Keys(Read(saved)));
    }

    [Theory]
    [InlineData("Dear Ada, 5 runs are attached.\nRegards\n", "no known form")]
    [InlineData("<counts><c key='001'/></counts>", "no known form")]
    [InlineData("1,0,0\n1,2,0\n", "Line 2: The column 2 holds '2'")]
    [InlineData("1,0,0\n1,0\n", "Line 2")]
    [InlineData("NaN,0,0\n1,0,0\n", "Line 1")]
    [InlineData("outcome,count\n001,2\nTotal,2\n", "Line 3: A total")]
    [InlineData("1,0,x\n1,0,0\n", "Line 1")]
    [InlineData("[[One, Zero, Zero], [One, Loss, Zero]]", "'Loss'")]
    [InlineData("[[One, Zero, Zero], [One, Zero, Zero]", "brackets")]
    public void Damaged_or_unknown_text_is_refused(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Fact]
    public void Reading_a_table_makes_no_object_for_a_row()
    {
        const int Rows = 50_000;
        const int MostBytesPerRow = 80;
        var lines = Enumerable.Range(0, Rows).Select(row => $"{Convert.ToString(row, 2).PadLeft(100, '0')},3\n");
        var file = Encoding.UTF8.GetBytes(string.Concat(lines));
        Read("001,5");

        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(3 * Rows, CountsReader.Read(file).Shots);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostBytesPerRow * Rows);
    }

    private static Counts Read(string text, int width = 3, string options = "{}") =>
        CountsReader.Read(
            Encoding.UTF8.GetBytes(text),
            width,
            Json.Read<CountsFormat>(Encoding.UTF8.GetBytes(options))
        );

    private static string Refusal(string text) => Assert.Throws<InvalidInputException>(() => Read(text)).Message;

    private static string Keys(Counts counts) =>
        string.Join(' ', counts.ToDictionary(Measurements.KeyStyle.Qiskit).Select(pair => $"{pair.Key}:{pair.Value}"));
}
