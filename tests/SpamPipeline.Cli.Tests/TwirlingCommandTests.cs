namespace SpamPipeline.Cli.Tests;

public sealed class TwirlingCommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task Twirls_and_a_reference_need_no_calibration()
    {
        const string Twirls = """[{"mask":"0","counts":{"0":76,"1":24}},{"mask":"1","counts":{"0":32,"1":68}}]""";
        var counts = _spam.File("counts.json", Twirls);
        var reference = _spam.File("reference.json", """{"0":94,"1":6}""");
        var text = await _spam.TextAsync("mitigate", counts, "--reference", reference, "--observable", "Z");
        Assert.Contains("<Z> = 0.500000", text);
    }

    [Theory]
    [InlineData("""{"0":94,"1":6}""", false, true)]
    [InlineData("""{"0":94,"1":6}""", true, false)]
    [InlineData("""[{"mask":"0","counts":{"0":98,"1":2}},{"mask":"1","counts":{"0":10,"1":90}}]""", false, false)]
    public async Task A_reference_that_may_have_run_without_masks_warns(string empty, bool isConfirmed, bool warns)
    {
        const string Twirls = """[{"mask":"0","counts":{"0":76,"1":24}},{"mask":"1","counts":{"0":32,"1":68}}]""";
        var (counts, reference) = (_spam.File("counts.json", Twirls), _spam.File("reference.json", empty));
        string[] command = ["mitigate", counts, "--reference", reference, "--observable", "Z"];
        var reply = await _spam.JsonAsync(isConfirmed ? [.. command, "--twirled"] : command);
        Assert.Equal(0.5, reply.Number("expectations.0.value"), 1e-9);
        Assert.Equal(warns, reply.Items("warnings").Any(warning => (string)warning!["code"]! == "twirledCounts"));
    }

    [Fact]
    public async Task Twirled_is_a_flag()
    {
        var counts = _spam.File("counts.json", """{"0":72,"1":28}""");
        var errors = _spam.File("errors.json", """{"qubits":[{"qubit":0,"spam0":0.02,"spam1":0.1}]}""");
        string[] command = ["mitigate", "--twirled", counts, "--calibration", errors, "--qubits", "0"];
        Assert.Contains("<Z> = 0.500000", await _spam.TextAsync([.. command, "--observable", "Z"]));
    }

    [Fact]
    public async Task Masks_are_printed_as_the_api_gives_them()
    {
        var reply = await _spam.JsonAsync("masks", "--width", "2", "--count", "4");
        Assert.Equal(["00", "01", "10", "11"], reply["masks"]!.AsArray().Select(mask => (string)mask!).Order());
    }
}
