using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Cli.Tests.Reference;

/// <summary>The pages in docs/reference are what the code gives. With SPAM_UPDATE_DOCS=1, these rewrite them.</summary>
public sealed class ReferenceTests
{
    private const string UpdateVariable = "SPAM_UPDATE_DOCS";
    private const string Update = $"{UpdateVariable}=1 dotnet test tests/SpamPipeline.Cli.Tests --filter Reference";

    [Fact]
    public void The_command_reference_is_current()
    {
        var root = SpamTool.Parse([], new Terminal(TextWriter.Null, TextWriter.Null)).RootCommandResult.Command;
        AssertCurrent("commands.md", "Commands", "the tool's commands", CommandReference.Of(root));
    }

    [Fact]
    public void The_warning_reference_is_current() =>
        AssertCurrent("warnings.md", "Warnings", "the summaries of `WarningCode`", WarningReference.Lines());

    [Fact]
    public async Task The_http_reference_is_current()
    {
        using var spam = new Workspace();
        await using var server = await InProcessServer.StartAsync(spam.Store);
        var lines = HttpReference.Of(await server.Api.GetAsync("openapi.json"));
        AssertCurrent("http.md", "HTTP routes", "the OpenAPI document and its types' XML docs", lines);
    }

    private static void AssertCurrent(string file, string title, string source, IEnumerable<string> lines)
    {
        var notice = $"*Generated from {source}. Do not edit this page; rewrite it with* `{Update}`.";
        var page = string.Join('\n', [$"# {title}", "", notice, .. lines, ""]);
        var path = Path.Combine(Repository.Root, "docs", "reference", file);
        if (Environment.GetEnvironmentVariable(UpdateVariable) == "1")
            File.WriteAllText(path, page);
        var stored = File.ReadAllText(path).ReplaceLineEndings("\n");
        Assert.True(stored == page, $"docs/reference/{file} is stale. Run: {Update}");
    }
}
