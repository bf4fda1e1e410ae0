using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Cli.Tests;

public sealed partial class DocsTests : IDisposable
{
    /// <summary>These add the devices that the other pages use.</summary>
    private static readonly string[] FirstPages = ["simulator.md", "own-device.md"];

    /// <summary>These never end, need an account, ran in an example, or remove what the other commands use.</summary>
    private static readonly string[] OnlyParsed =
    [
        "serve",
        "calibration fetch",
        "demo",
        "device delete",
        "calibration withdraw",
    ];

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
        await RunTheTableOfCommandsAsync();
    }

    /// <summary>A sentence may name a command and leave out what it needs, but every word must be the tool's.</summary>
    [Fact]
    public void Every_spam_command_in_a_sentence_exists()
    {
        foreach (var command in Pages.SelectMany(page => InlineCommands(File.ReadAllText(page))))
        {
            var parsed = SpamTool.Parse(command, new Terminal(TextWriter.Null, TextWriter.Null));
            Assert.True(parsed.UnmatchedTokens.Count == 0, $"spam {string.Join(' ', command)}");
        }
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
                            .Select(line => line.TrimStart('#', ' ').Replace("`", ""))
                            .Select(heading => heading.ToLowerInvariant().Replace(' ', '-'))
                    );
                }
            }
        );

    /// <summary>The words of each command between backticks, without its optional parts.</summary>
    private static IEnumerable<string[]> InlineCommands(string text) =>
        Inline()
            .Matches(text)
            .Select(match => Optional().Replace(match.Groups[1].Value, ""))
            .Select(command => command.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"`spam ([^`\n]+)`")]
    private static partial Regex Inline();

    /// <summary>A part in square brackets, further choices, or the dots that allow more files.</summary>
    [GeneratedRegex(@" \[[^\]]*\]|\\\|\w+|…")]
    private static partial Regex Optional();

    [GeneratedRegex(@"```(sh|console)\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^(?:spam|dotnet run --project cli --) ([^#\n]+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\(([\w./-]*)#?([\w-]*)\)")]
    private static partial Regex Link();

    /// <summary>Runs on the devices and sweeps that the pages' examples left.</summary>
    private async Task RunTheTableOfCommandsAsync()
    {
        var page = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "commands.md"));
        var rows = page.Split('\n').Where(line => line.StartsWith('|'));
        var external = (await _spam.JsonAsync("sweep", "list", "lab")).Text("sweeps.0.id");
        var unfinished = (await _spam.JsonAsync("sweep", "run", "lab", "--protocols", "readout")).Text("id");
        foreach (var command in rows.SelectMany(InlineCommands))
        {
            var name = string.Join(' ', command.TakeWhile(word => word.All(char.IsAsciiLetterLower)));
            var sweep = name is "sweep resume" or "sweep cancel" ? unfinished : external;
            var args = Array.ConvertAll(command, word => word == "ID" ? sweep : Filled(word, name));
            if (OnlyParsed.Contains(name))
                Assert.Empty(SpamTool.Parse(args, new Terminal(TextWriter.Null, TextWriter.Null)).Errors);
            else
                await _spam.TextAsync(args);
        }
    }

    /// <summary>What a reader would put for a word in capitals.</summary>
    private string Filled(string word, string command) =>
        (word, command) switch
        {
            ("NAME", "device add") => "another",
            ("DEVICE", "sweep run" or "calibration import") => "lab",
            ("NAME" or "DEVICE", _) => "seven",
            ("QUBIT", _) => "0",
            ("N", _) => "1000",
            ("DIR", _) => Path.Combine(_spam.Folder, "exported"),
            ("FILE", "device add") => Workspace.Example("lab.json"),
            ("FILE", "sweep ingest") => Path.Combine(_spam.Folder, "results.json"),
            ("FILE", "calibration import") => Workspace.Example("calibration.json"),
            ("FILE", "mitigate") => Workspace.Example("counts.json"),
            ("FILE", "tomography") => Workspace.Example("bell.json"),
            ("FILE", "tomography discriminate") => _spam.File("points.json", IqPoints()),
            ("FILE", "pauli fit") => Workspace.Example("decays.json"),
            _ => word,
        };

    private static string IqPoints()
    {
        var random = new Random(1);
        double[][] Around(double centre) =>
            [.. Enumerable.Range(0, 100).Select(_ => new[] { centre + random.NextDouble(), random.NextDouble() })];
        var bit = new
        {
            prepared0 = Around(0),
            prepared1 = Around(2),
            points = Around(2),
        };
        return JsonSerializer.Serialize(new[] { bit });
    }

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
