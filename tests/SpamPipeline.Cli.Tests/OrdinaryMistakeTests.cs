using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Cli.Tests;

public sealed class OrdinaryMistakeTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Theory]
    [InlineData("sweep run lab --seconds 1m", "--seconds is '1m'; give a number")]
    [InlineData("sweep run lab --shots 1e4", "--shots is '1e4'; give a whole number")]
    [InlineData("calibration history lab q3", "QUBIT is 'q3'; give a whole number")]
    [InlineData("calibration withdraw lab", "ID is missing.")]
    [InlineData("masks", "'--width' is required")]
    public async Task A_usage_error_names_what_is_wanted(string command, string expected)
    {
        var (exit, _, error) = await _spam.RunAsync(command.Split(' '));
        Assert.Equal(2, exit);
        Assert.Contains(expected, error);
    }

    [Fact]
    public async Task The_help_and_a_misspelling_name_every_protocol()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var help = await _spam.TextAsync("sweep", "run", "--help");
        var (_, _, refusal) = await _spam.RunAsync("sweep", "run", "lab", "--protocols", "xtalk");
        Assert.All(ProtocolCatalog.All, protocol => Assert.Contains(protocol.Name, help));
        Assert.All(ProtocolCatalog.All, protocol => Assert.Contains(protocol.Name, refusal));
    }

    [Fact]
    public async Task An_import_says_when_a_later_calibration_stays_in_use()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var errors = _spam.File("errors.json", """{"qubits":[{"qubit":0,"spam0":0.02,"spam1":0.1}]}""");
        string[] import = ["calibration", "import", "lab", errors, "--measured-at"];
        Assert.DoesNotContain("not the latest", (await _spam.RunAsync([.. import, "2025-02-01T00:00:00Z"])).Error);
        Assert.Contains("not the latest", (await _spam.RunAsync([.. import, "2025-01-01T00:00:00Z"])).Error);
    }
}
