using System.Text;

namespace SpamPipeline.Core.Tests;

public class TableTextTests
{
    [Fact]
    public void A_title_in_a_single_byte_code_page_does_no_harm() =>
        Assert.Equal(5, CountsReader.Read(Encoding.Latin1.GetBytes("Délai 5 µs\noutcome;count\n01;5"), 2).Shots);

    [Theory]
    [InlineData("job,outcome,count\nMüller,01,5\nMöller,10,7")]
    [InlineData("outcome;count\n01;1\u00a0050")]
    public void A_label_or_a_number_that_lost_a_character_is_refused_by_name(string table) =>
        Assert.Contains("Save the file as UTF-8", Refusal(Encoding.Latin1.GetBytes(table)));

    [Theory]
    [InlineData("\"outcome\";\"count\";\"a\nnote\"\n01;5; \"one, two,\nthree\" \n10;7;\"\"")]
    [InlineData("outcome,count,note\n01,5,\"\"\"a\"\"\n\"\"b\"\"\"\n10,7,")]
    public void A_quoted_cell_may_span_lines(string table) =>
        Assert.Equal(12, CountsReader.Read(Encoding.UTF8.GetBytes(table), 2).Shots);

    [Fact]
    public void A_row_of_units_is_not_numbered_as_a_circuit() =>
        Assert.Contains("Line 2 names no circuit", Refusal([.. "job,outcome,count\n,bits,shots\na,01,5\nb,10,7"u8]));

    [Fact]
    public void UTF_16_without_its_mark_is_refused_by_name() =>
        Assert.Contains("Save it as UTF-8", Refusal(Encoding.Unicode.GetBytes("outcome,count\n01,5")));

    [Theory]
    [InlineData("outcome,count,note\n01,5,\"open\n10,7,\n", 2)]
    [InlineData("outcome,count,note\n00,1,\n01,5,3\" wafer\n10,7,\n11,2,4\" wafer\n", 3)]
    [InlineData("outcome,count,note\n00,1,after \"reset\n01,5,after \"reset\n10,7,\n", 2)]
    [InlineData("outcome,count,note\n00,1,new\n01,5,\"\n10,7,\"\n", 3)]
    [InlineData("outcome,note,count\n00,new,1\n01,\",5\n10,\",7\n", 3)]
    [InlineData("outcome,count\n# from \"A\n01,5\n# to B\" only\n10,7\n", 2)]
    [InlineData("Run \"A\n01,5\nRun \"B\n10,7\n", 1)]
    public void A_stray_quotation_mark_never_hides_rows(string table, int line) =>
        Assert.Contains($"in line {line} is never closed", Refusal(Encoding.UTF8.GetBytes(table)));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Scattered_rows_keep_their_circuit_and_their_line(string lineEnd)
    {
        const string Table = "job,outcome,count,note\nä,01,5,\"two\nlines, \"\"δ\"\"\"\n\nb,10,7\nä,11,2\n# end\nb,00,";
        byte[] Ending(string count) => Encoding.UTF8.GetBytes((Table + count).ReplaceLineEndings(lineEnd));

        Assert.Equal([7L, 8L], CountsReader.ReadAll(Ending("1"), 2).Select(counts => counts.Shots));
        Assert.StartsWith("Line 8:", Refusal(Ending("x")));
    }

    [Theory]
    [InlineData(Limits.RowBytes)]
    [InlineData(3 * Limits.RowBytes)]
    public void A_row_past_the_limit_is_refused(int bytes) =>
        Assert.Contains("8 MB", Refusal(Encoding.UTF8.GetBytes($"outcome,count\n01,{new string('1', bytes)}")));

    private static string Refusal(byte[] file) =>
        Assert.Throws<InvalidInputException>(() => CountsReader.ReadAll(file, 2)).Message;
}
