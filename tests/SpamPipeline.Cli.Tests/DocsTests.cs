using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Cli.Commands;

namespace SpamPipeline.Cli.Tests;

public sealed partial class DocsTests : IDisposable
{
    private readonly Workspace _spam = new();

    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Commands(page, "sh").Any())];

    /// <summary>Each is relative to the repository's root.</summary>
    private static IEnumerable<string> Pages =>
        Directory
            .GetFiles(InRepository("docs"), "*.md", SearchOption.AllDirectories)
            .Concat(Directory.GetFiles(Repository.Root, "*.md"))
            .Select(page => Path.GetRelativePath(Repository.Root, page));

    public void Dispose() => _spam.Dispose();

    [Theory]
    [Slow("runs the demo and many sweeps")]
    [MemberData(nameof(PagesWithCommands))]
    public async Task A_pages_commands_run_from_an_empty_store(string page)
    {
        var sweep = "";
        foreach (var command in Commands(page, "sh"))
        {
            Assert.NotEmpty(await _spam.TextAsync(Array.ConvertAll(command, word => Filled(word, sweep))));
            if (command is ["sweep", "run", var device, ..] && !command.Contains("--dry-run"))
                sweep = (await _spam.JsonAsync("sweep", "list", device)).Text("sweeps.0.id");
        }
    }

    /// <summary>A block marked console needs an account or never ends, so this is its only test.</summary>
    [Theory]
    [InlineData("sh")]
    [InlineData("console")]
    public void Every_spam_command_in_a_block_parses(string language)
    {
        var commands = Pages.SelectMany(page => Commands(page, language)).ToList();
        Assert.NotEmpty(commands);
        Assert.All(commands, command => Assert.Empty(Parse(command).Errors));
    }

    /// <summary>A sentence may name a command and leave out what it needs, but every word must be the tool's.</summary>
    [Fact]
    public void Every_spam_command_in_a_sentence_exists()
    {
        var commands = Pages.SelectMany(page => InlineCommand().Matches(Text(page))).Select(Words).ToList();
        Assert.NotEmpty(commands);
        Assert.All(commands, command => Assert.Empty(Parse(command).UnmatchedTokens));
    }

    [Fact]
    public void Every_link_between_the_docs_leads_to_a_file_and_a_heading()
    {
        var broken = Pages.SelectMany(page =>
            Link().Matches(Text(page)).Where(link => !Leads(link, page)).Select(link => $"{page}: {link.Value}")
        );
        Assert.Equal("", string.Join('\n', broken));
    }

    private static bool Leads(Match link, string page)
    {
        var (path, anchor) = (link.Groups["path"].Value, link.Groups["anchor"].Value);
        var target = path == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, path);
        return Path.Exists(InRepository(target)) && (anchor == "" || Anchors(target).Contains(anchor));
    }

    /// <summary>As GitHub makes them from the headings.</summary>
    private static IEnumerable<string> Anchors(string page) =>
        File.ReadLines(InRepository(page))
            .Where(line => line.StartsWith('#'))
            .Select(heading => Punctuation().Replace(heading, "").Trim().ToLowerInvariant().Replace(' ', '-'));

    private static IEnumerable<string[]> Commands(string page, string language) =>
        Block()
            .Matches(Text(page))
            .Where(block => block.Groups["language"].Value == language)
            .SelectMany(block => Command().Matches(block.Groups["lines"].Value))
            .Select(Words);

    private static string[] Words(Match command) =>
        command.Groups["words"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static System.CommandLine.ParseResult Parse(string[] command) =>
        SpamTool.Parse(command, new Terminal(TextWriter.Null, TextWriter.Null));

    private static string InRepository(string path) => Path.Combine(Repository.Root, path);

    private static string Text(string page) => File.ReadAllText(InRepository(page)).ReplaceLineEndings("\n");

    [GeneratedRegex(@"`spam (?<words>[^`\n]+)`")]
    private static partial Regex InlineCommand();

    [GeneratedRegex(@"```(?<language>\w+)\n(?<lines>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^(?:spam|dotnet run --project cli --) (?<words>[^#\n]+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?<path>[\w./-]*)#?(?<anchor>[\w-]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    /// <summary>What a word of a command stands for on the reader's machine.</summary>
    private string Filled(string word, string sweep) =>
        word switch
        {
            "ID" => sweep,
            "circuits" => Path.Combine(_spam.Folder, word),
            "results.json" => RunExportedCircuits(),
            _ when word.StartsWith("examples/", StringComparison.Ordinal) => InRepository(word),
            _ => word,
        };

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
