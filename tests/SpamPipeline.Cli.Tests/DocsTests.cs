using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Cli.Tests;

public sealed partial class DocsTests : IDisposable
{
    /// <summary>These add the devices that the other pages use.</summary>
    private static readonly string[] FirstPages = ["simulator.md", "own-device.md"];

    private readonly Workspace _spam = new();

    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(Path.Combine(Repository.Root, "docs"), "*.md")
            .Order()
            .OrderByDescending(page => FirstPages.Contains(Path.GetFileName(page)))
            .Append(Path.Combine(Repository.Root, "README.md"));

    public void Dispose() => _spam.Dispose();

    /// <summary>A block marked console needs an account or never ends, so it is only parsed.</summary>
    [Fact]
    public async Task Every_spam_command_in_the_docs_runs()
    {
        var (id, ran) = ("", 0);
        foreach (var block in Pages.SelectMany(page => Block().Matches(File.ReadAllText(page))))
        {
            foreach (Match command in Command().Matches(block.Groups[2].Value))
            {
                string[] args =
                [
                    .. command
                        .Groups[1]
                        .Value.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(word =>
                            word switch
                            {
                                "ID" => id,
                                "circuits" => Path.Combine(_spam.Folder, word),
                                "results.json" => RunExportedCircuits(),
                                _ => word.StartsWith("examples/", StringComparison.Ordinal)
                                    ? Path.Combine(Repository.Root, word)
                                    : word,
                            }
                        ),
                ];
                if (block.Groups[1].Value == "console")
                {
                    Assert.Empty(SpamTool.Parse(args, new Terminal(TextWriter.Null, TextWriter.Null)).Errors);
                    continue;
                }

                Assert.NotEmpty(await _spam.TextAsync(args));
                id =
                    args is ["sweep", "run", var device, ..] && !args.Contains("--dry-run")
                        ? (await _spam.JsonAsync("sweep", "list", device)).Text("sweeps.0.id")
                        : id;
                ran++;
            }
        }

        Assert.True(ran >= 20, $"Only {ran} commands were found.");
    }

    [Fact]
    public void Every_link_between_the_docs_leads_to_a_file_and_a_heading() =>
        Assert.All(
            Pages.SelectMany(page =>
                Link()
                    .Matches(File.ReadAllText(page))
                    .Select(link => (Page: page, Path: link.Groups[1].Value, Anchor: link.Groups[2].Value))
            ),
            link =>
            {
                var target = link.Path == "" ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page)!, link.Path);
                Assert.True(Path.Exists(target));
                if (link.Anchor != "")
                {
                    Assert.Contains(
                        link.Anchor,
                        File.ReadLines(target)
                            .Where(line => line.StartsWith('#'))
                            .Select(line => line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-'))
                    );
                }
            }
        );

    [GeneratedRegex(@"```(sh|console)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^(?:spam|dotnet run --project cli --) ([^#\n]+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\(([\w./-]*)#?([\w-]*)\)")]
    private static partial Regex Link();

    /// <summary>Stands in for the reader's machine.</summary>
    private string RunExportedCircuits()
    {
        var random = new Random(1);
        var results = Directory
            .GetFiles(Path.Combine(_spam.Folder, "circuits"), "*.qasm")
            .Order()
            .Select(path => new
            {
                id = Path.GetFileNameWithoutExtension(path),
                counts = new QasmProgram(File.ReadAllText(path))
                    .Sample(512, _ => (0.01, 0.02, 0.03), random)
                    .CountBy(key => key)
                    .ToDictionary(),
            });
        return _spam.File("results.json", JsonSerializer.Serialize(new { results }));
    }
}
