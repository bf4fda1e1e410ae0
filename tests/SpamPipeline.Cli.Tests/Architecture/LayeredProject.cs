using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace SpamPipeline.Cli.Tests;

/// <summary>A project's compiled types, each placed in the folder of the file that declares it.</summary>
internal sealed partial class LayeredProject
{
    /// <summary>Stands for the files that lie in no folder.</summary>
    public const string Root = "";

    private readonly Architecture _architecture;
    private readonly Dictionary<string, string> _folderByType;

    public LayeredProject(System.Type anyOfItsTypes, string path)
    {
        Name = anyOfItsTypes.Assembly.GetName().Name!;
        Declarations = [.. SourceFiles(Path.Combine(Repository.Root, path)).Distinct()];
        _architecture = new ArchLoader().LoadAssembly(anyOfItsTypes.Assembly).Build();
        _folderByType = Declarations.ToDictionary(type => $"{type.Namespace}.{type.Name}", type => type.Folder);
    }

    public string Name { get; }

    public IReadOnlyList<Declaration> Declarations { get; }

    /// <summary>The references from a folder to one on its own row or above. Rows are listed from the top.</summary>
    public List<string> UpwardReferences(string[][] rows)
    {
        var violations = new List<string>();
        foreach (var (index, row) in rows.Index())
        {
            foreach (var layer in row)
            {
                var forbidden = rows[..(index + 1)].SelectMany(other => other).Except([layer]).ToHashSet();
                var rule = Types()
                    .That()
                    .Are(TypesIn(own => own == layer))
                    .Should()
                    .NotDependOnAny(TypesIn(forbidden.Contains))
                    .WithoutRequiringPositiveResults();
                var failures = rule.Evaluate(_architecture).Where(result => !result.Passed);
                violations.AddRange(failures.Select(result => result.Description));
            }
        }

        return violations;
    }

    /// <summary>The folders directly inside a folder that lead back to themselves through each other.</summary>
    public List<string> CyclesInside(string parent)
    {
        var uses = (
            from type in _architecture.Types
            from dependency in type.Dependencies
            let user = ChildOf(parent, FolderOf(type))
            let used = ChildOf(parent, FolderOf(dependency.Target))
            where user is not null && used is not null && user != used
            select (User: user, Used: used)
        )
            .Distinct()
            .ToLookup(use => use.User, use => use.Used);
        return [.. uses.Select(use => use.Key).Where(folder => Reachable(uses, folder).Contains(folder)).Order()];
    }

    private static HashSet<string> Reachable(ILookup<string, string> uses, string start)
    {
        var reached = new HashSet<string>();
        var pending = new Stack<string>([start]);
        while (pending.TryPop(out var folder))
        {
            foreach (var next in uses[folder].Where(reached.Add))
                pending.Push(next);
        }

        return reached;
    }

    private static string? ChildOf(string parent, string? folder)
    {
        var prefix = parent == Root ? "" : $"{parent}/";
        var isInside = folder is { Length: > 0 } && folder.StartsWith(prefix, StringComparison.Ordinal);
        return isInside ? folder![prefix.Length..].Split('/')[0] : null;
    }

    private static IEnumerable<Declaration> SourceFiles(string project)
    {
        foreach (var file in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories))
        {
            var folder = Path.GetDirectoryName(Path.GetRelativePath(project, file))!.Replace('\\', '/');
            if (folder.Split('/')[0] is "bin" or "obj")
                continue;
            var source = File.ReadAllText(file);
            var itsNamespace = NamespaceLine().Match(source).Groups[1].Value;
            foreach (Match type in TypeLine().Matches(source))
            {
                yield return new Declaration(
                    type.Groups["name"].Value,
                    itsNamespace,
                    folder,
                    type.Groups["public"].Success
                );
            }
        }
    }

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(
        @"^(?:(?<public>public)|internal) [a-z ]*(?:class|struct|record|enum|interface|delegate \S+) (?<name>[A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeLine();

    private List<IType> TypesIn(Func<string, bool> isWanted) =>
        [.. _architecture.Types.Where(type => FolderOf(type) is { } folder && isWanted(folder.Split('/')[0]))];

    /// <summary>A nested or generic type goes by the plain name of the outermost one.</summary>
    private string? FolderOf(IType type) => _folderByType.GetValueOrDefault(type.FullName.Split('+', '`', '[')[0]);

    internal sealed record Declaration(string Name, string Namespace, string Folder, bool IsPublic)
    {
        public string Layer => Folder.Split('/')[0];
    }
}
