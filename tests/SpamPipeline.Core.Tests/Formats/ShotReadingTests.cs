using System.Collections;
using System.IO.Compression;
using System.Text;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Tests;

public class ShotReadingTests
{
    [Theory]
    [InlineData(3, 5)]
    [InlineData(61, 70)]
    [InlineData(64, 131)]
    public void Packed_registers_of_any_width_join_bit_for_bit(int firstWidth, int secondWidth)
    {
        var first = RandomShots(firstWidth, 9);
        var second = RandomShots(secondWidth, 9);
        var text = $$"""{"field_names":["a","b"],"fields":{"a":{{Tensor(first)}},"b":{{CirqRecord(second)}} } }""";

        Assert.Equal(Tally(first.Zip(second, string.Concat)), Read(text));
    }

    [Theory]
    [InlineData("", "\"{0}\"", "")]
    [InlineData("", "[{1}]", "")]
    [InlineData("{\"ro\":", "[{1}]", "}")]
    [InlineData("{\"measurements\":", "[{1}] /* a shot */", ",\"measuredQubits\":[0,1,2,3],}")]
    [InlineData("{\"status\":\"ready\",\"measurements\":[{\"m\":", "[{1}]", "}]}")]
    public void A_long_list_is_counted_whole_in_little_memory(string opening, string shotFormat, string closing)
    {
        var shots = RandomShots(width: 4, count: 200_001);
        var written = shots.Select(shot => string.Format(null, shotFormat, shot, string.Join(',', shot.ToCharArray())));
        var file = Encoding.UTF8.GetBytes($"{opening}[{string.Join(",\n", written)}]{closing}");

        var before = GC.GetAllocatedBytesForCurrentThread();
        var counts = CountsReader.Read(file, 4, new CountsFormat { BitOrder = BitOrder.Left });
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal(Tally(shots), counts.ToDictionary());
        Assert.InRange(allocated, 0, 3L * file.Length);
    }

    [Fact]
    public void A_request_keeps_its_shots_as_text()
    {
        var shots = RandomShots(width: 20, count: 50_000);
        var rows = string.Join(',', shots.Select(shot => $"[{string.Join(',', shot.ToCharArray())}]"));
        var body = Encoding.UTF8.GetBytes($$"""{"counts":[{{rows}}],"bitOrder":"left"}""");
        Text.Json.Read<Requests.CircuitRequest>("{}"u8.ToArray());

        var before = GC.GetAllocatedBytesForCurrentThread();
        var request = Text.Json.Read<Requests.CircuitRequest>(body);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.InRange(allocated, 0, body.Length / 10);
        Assert.Equal(Tally(shots), request.Counts!.Read(20, request).ToDictionary());
    }

    [Fact]
    public void Long_lists_of_a_data_frame_are_not_taken_for_registers()
    {
        var shots = RandomShots(width: 2, count: 10_001);
        var rows = string.Join(',', shots.Select(shot => $"[{shot[0]},{shot[1]}]"));
        var index = string.Join(',', Enumerable.Range(0, shots.Length));
        Assert.Equal(Tally(shots), Read($$"""{"columns":["q0","q1"],"index":[{{index}}],"data":[{{rows}}]}"""));
    }

    /// <summary>The data is no zlib stream, so another cause shows that the shape was checked first.</summary>
    [Theory]
    [InlineData("[50000001,1]", "50,000,000 shots")]
    [InlineData("[50000000,41]", "256 MB")]
    [InlineData("[50000000,40]", "shorter than their shape")]
    [InlineData("[2147483647,2147483647,2147483647,8]", "parameter sets")]
    public void A_declared_shape_is_refused_before_anything_is_inflated(string shape, string cause)
    {
        var text = $$"""{"c":{"dtype":"bool","shape":{{shape}},"data":"AAAA"} }""";
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Read(text)).Message);
    }

    /// <summary>Each has bit 0 first.</summary>
    private static string[] RandomShots(int width, int count)
    {
        var random = new Random(width);
        return [.. Enumerable.Range(0, count).Select(_ => new string(random.GetItems("01".AsSpan(), width)))];
    }

    private static SortedDictionary<string, double> Tally(IEnumerable<string> shots) =>
        new(shots.CountBy(shot => shot).ToDictionary(entry => entry.Key, entry => (double)entry.Value));

    private static string Tensor(string[] shots)
    {
        var bits = new BitArray([.. string.Concat(shots).Select(bit => bit == '1')]);
        var bytes = new byte[(bits.Length + 7) / 8];
        bits.CopyTo(bytes, 0);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            zlib.Write(bytes);
        var data = Convert.ToBase64String(packed.ToArray());
        return $$"""{"dtype":"bool","shape":[{{shots.Length}},{{shots[0].Length}}],"data":"{{data}}"}""";
    }

    private static string CirqRecord(string[] shots)
    {
        var bytes = string.Concat(shots).Chunk(8).Select(bits => Convert.ToByte(new string(bits).PadRight(8, '0'), 2));
        var hex = Convert.ToHexString([.. bytes]);
        return $$"""{"shape":[{{shots.Length}},1,{{shots[0].Length}}],"packed_digits":"{{hex}}"}""";
    }

    private static SortedDictionary<string, double> Read(string text) =>
        CountsReader.Read(Encoding.UTF8.GetBytes(text)).ToDictionary(new KeyStyle(BitOrder.Left));
}
