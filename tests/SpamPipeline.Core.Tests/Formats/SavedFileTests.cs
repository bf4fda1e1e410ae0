using System.Text;
using static SpamPipeline.Testing.SavedFiles;

namespace SpamPipeline.Core.Tests;

/// <summary>Each file of counts holds the shots 001, 001 and 011, with bit 0 at the right.</summary>
public class SavedFileTests
{
    private const string Json = """{"001":2,"011":1}""";

    private static readonly byte[] Rows = [1, 0, 0, 1, 0, 0, 1, 1, 0];
    private static readonly Dictionary<string, double> Expected = new() { ["001"] = 2, ["011"] = 1 };

    public static TheoryData<string, byte[]> Files =>
        new()
        {
            { "bytes", Npy("|u1", "3, 3", Rows) },
            { "Fortran order", Npy("|i1", "3, 3", [1, 1, 1, 0, 0, 1, 0, 0, 0], isFortran: true) },
            { "big-endian", Npy(">i2", "3, 3", [.. Rows.SelectMany(bit => new byte[] { 0, bit })]) },
            { "doubles", Npy("<f8", "3, 3", Doubles([.. Rows.Select(bit => (double)bit)])) },
            { "strings", Npy("<U3", "3,", Encoding.UTF32.GetBytes("001001011")) },
            { "npz", Zip(("arr_0.npy", Npy("|u1", "3, 3", Rows))) },
            {
                "npz of columns",
                Zip(("count.npy", Npy("|u1", "2,", [2, 1])), ("key.npy", Npy("|S3", "2,", Utf8("001011"))))
            },
            { "gzip", Gzip(Utf8(Json)) },
            { "gzip in parts", [.. Gzip(Utf8("001\n001\n")), .. Gzip(Utf8("011\n"))] },
            { "gzip of an array", Gzip(Npy("|u1", "3, 3", Rows)) },
            { "job", Zip(("j-info.json", Utf8("{}")), ("__MACOSX/._j", [0]), ("j-result.json", Utf8(Json))) },
        };

    public static TheoryData<string, byte[]> Faults =>
        new()
        {
            { "cut short", Npy("|u1", "4, 3", Rows) },
            { "several arrays", [.. Npy("|u1", "3, 3", Rows), .. Npy("|u1", "3, 3", Rows)] },
            { "cut short", Npy("|u1", "2000000000, 2000000000", Rows) },
            { "objects", Npy("|O", "", [0x80, 4]) },
            { "packed bytes", Npy("|u1", "3, 3", [.. Rows[..8], 2]) },
            { "array[:, 0]", Npy("|u1", "3, 1, 3", Rows) },
            { "'a.json', 'b.json'", Zip(("a.json", Utf8(Json)), ("b.json", Utf8(Json))) },
            { "no result", Zip(("j-info.json", Utf8("{}"))) },
            { "Excel", Zip(("xl/workbook.xml", [])) },
            { "more than 2 times", Gzip(Gzip(Gzip(Utf8(Json)))) },
            { "pickle", [0x80, 4, 0x95] },
        };

    [Theory]
    [MemberData(nameof(Files))]
    public void A_binary_file_gives_its_shots(string form, byte[] file) =>
        Assert.True(Expected.ToHashSet().SetEquals(CountsReader.Read(file, 3).ToDictionary()), form);

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_binary_file_that_is_not_read_names_the_cause(string cause, byte[] file) =>
        Assert.Contains(cause, Refusal(file), StringComparison.Ordinal);

    [Fact]
    public void An_archive_that_is_cut_anywhere_gives_no_part_of_its_shots()
    {
        var shots = Utf8(string.Concat(Enumerable.Range(0, 300).Select(shot => $"{shot * shot % 7:B3}\n")));
        foreach (var file in new[] { Gzip(shots), Zip(("shots.txt", shots)) })
        {
            Assert.Equal(300, CountsReader.Read(file, 3).Shots);
            for (var length = 4; length < file.Length; length++)
                Assert.Contains("cut short", Refusal(file[..length]), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_changed_bit_in_a_zip_is_found()
    {
        var file = Zip(("arr_0.npy", Npy("|u1", "3, 3", Rows)));
        file[file.AsSpan().IndexOf(Rows)] = 0;

        Assert.Contains("damaged", Refusal(file), StringComparison.Ordinal);
    }

    [Fact]
    public void A_small_file_cannot_unpack_past_the_limit()
    {
        const int Values = 20_000_000;

        Assert.Contains("256 MB", Refusal(Gzip(new byte[1_000_000], copies: 257)), StringComparison.Ordinal);
        Assert.Contains("256 MB", Refusal(Gzip(Npy("|u1", $"{Values},", new byte[Values]))), StringComparison.Ordinal);
    }

    [Fact]
    public void The_leading_axes_of_a_Fortran_array_are_parameter_sets()
    {
        // Element [set, shot, bit] is stored at set + 2 * shot + 4 * bit. Set 0 is 01 twice, and set 1 is 10 and 11.
        var file = Npy("|u1", "2, 2, 2", [1, 0, 1, 1, 0, 1, 0, 1], isFortran: true);

        var sets = CountsReader.ReadAll(file, 2).Select(counts => counts.ToDictionary().Keys.Order().ToArray());

        Assert.Equal(
            [
                ["01"],
                ["10", "11"],
            ],
            sets
        );
    }

    public static TheoryData<byte[]> BooleanFiles =>
        new(
            Npy("|b1", "3, 3", Rows),
            Utf8("[[true,false,false],[true,false,false],[true,true,false]]"),
            Utf8("""{"c":[[true,false,false],[true,false,false],[true,true,false]]}"""),
            Utf8("""{"samples":[[true,false,false],[true,false,false],[true,true,false]],"num_bits":3}"""),
            Utf8("[[ True False False]\n [ True False False]\n [ True  True False]]"),
            Utf8("[[True, False, False], [True, False, False], [True, True, False]]"),
            Utf8("True,False,False\nTrue,False,False\nTrue,True,False\n"),
            Utf8(",0,1,2\n0,True,False,False\n1,True,False,False\n2,True,True,False\n")
        );

    [Theory]
    [MemberData(nameof(BooleanFiles))]
    public void Boolean_rows_need_their_order(byte[] file)
    {
        Assert.Contains("Give bitOrder", Refusal(file), StringComparison.Ordinal);
        foreach (var (order, bitThatIsSet) in new[] { (BitOrder.Left, 0), (BitOrder.Right, 2) })
        {
            var counts = CountsReader.Read(file, 3, new CountsFormat { BitOrder = order });
            Assert.Equal(3, counts.Marginal([bitThatIsSet]).ToDictionary()["1"]);
        }
    }

    [Theory]
    [InlineData("[[true],[false],[true]]", 1)]
    [InlineData("[true,false,true]", 1)]
    [InlineData("q0,q1\nTrue,False\nFalse,False\nTrue,False\n", 2)]
    public void One_boolean_bit_and_named_columns_need_no_order(string text, int width) =>
        Assert.Equal(2, CountsReader.Read(Utf8(text), width).Marginal([0]).ToDictionary()["1"]);

    [Theory]
    [InlineData("""[{"bitstring":"001","counts":2},{"counts":1,"bitstring":"011"}]""")]
    [InlineData("""{"counts":{"0":2,"1":1},"bitstring":{"0":"001","1":"011"}}""")]
    [InlineData("""{"counts":[2,1],"bitstring":["001","011"]}""")]
    [InlineData("""{"001":{"count":2},"011":{"count":1}}""")]
    [InlineData("""{"name":null,"index":["001","011"],"data":[2,1]}""")]
    [InlineData("""{"a":{"0":1,"1":1,"2":1},"b":{"0":0,"1":0,"2":1},"c":{"0":0,"1":0,"2":0}}""")]
    [InlineData("""[["001",2],["011",1]]""")]
    [InlineData("{\"outcome\":\"001\",\"count\":2}\r\n\r\n{\"outcome\":\"011\",\"count\":1}\r\n")]
    [InlineData("""{"__type__":"to_json","__value__":"{\"001\":2,\"011\":1}"}""")]
    [InlineData("""{"bell":{"001":2,"011":1},"date":{"__type__":"datetime","__value__":"2026-01-05"}}""")]
    public void A_data_frame_or_an_encoded_value_gives_its_counts(string text) =>
        Assert.Equal(Expected, CountsReader.Read(Utf8(text), 3).ToDictionary());

    [Fact]
    public void Named_circuits_with_decimal_keys_are_no_data_frame()
    {
        var file = Utf8("""{"a":{"0":1,"1":0,"2":1},"b":{"0":0,"1":1,"2":1}}""");

        var circuits = CountsReader.ReadAll(file, 2, new() { Radix = Radix.Decimal, BitOrder = BitOrder.Right });

        Assert.Equal([2, 2], circuits.Select(counts => counts.Shots));
    }

    [Fact]
    public void A_program_sets_executables_share_its_shots_and_keep_their_places()
    {
        var file = Utf8(
            """
            {"programResults":[
              {"executableResults":[{"inputsIndex":0,"failureMetadata":{"failureReason":"Too deep"}},
                {"inputsIndex":1,"measuredQubits":[0,1,2],"measurements":[[0,0,0],[0,0,0],[0,0,0],[0,0,0]]}]},
              {"source":{"source":"#pragma braket verbatim\nbox{}"},"executableResults":[
                {"inputsIndex":0,"measuredQubits":[5,3,8],"measurementProbabilities":{"100":0.75,"110":0.25}}]}],
             "taskMetadata":{"requestedShots":12,"successfulShots":8,"totalFailedExecutables":1,
              "programMetadata":[{"executables":[{},{}]},{"executables":[{}]}]}}
            """
        );

        var last = CountsReader.Read(file, 3, new() { Circuit = 2 });

        Assert.Equal(new Dictionary<string, double> { ["001"] = 3, ["011"] = 1 }, last.ToDictionary());
        Assert.Equal([5, 3, 8], last.Origin!.Qubits);
        Assert.Empty(last.Origin.Warnings);
        Assert.Contains("Too deep", Refusal(file, new() { Circuit = 0 }), StringComparison.Ordinal);
        Assert.Contains(
            "S3",
            Refusal(Utf8("""{"programResults":["programs/0/results.json"]}""")),
            StringComparison.Ordinal
        );
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string Refusal(byte[] file, CountsFormat? format = null) =>
        Assert.Throws<InvalidInputException>(() => CountsReader.Read(file, 3, format)).Message;
}
