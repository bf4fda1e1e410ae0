using static SpamPipeline.Cli.Tests.LayeredProject;

namespace SpamPipeline.Cli.Tests;

/// <summary>A folder may use only the folders on the rows below its own.</summary>
public class LayerTests
{
    private static readonly Dictionary<string, string[][]> Rows = new()
    {
        ["Core"] =
        [
            ["Requests"],
            ["Formats"],
            ["Experiments"],
            ["Tomography", "Definitions"],
            ["Mitigation", "Planning"],
            ["Knowledge"],
            ["Protocols", "Simulation"],
            ["Calibrations", "Circuits"],
            ["Measurements", "Devices"],
            ["Numerics"],
            ["Text", "Diagnostics"],
            [Root],
        ],
        ["Service"] =
        [
            ["Hosting"],
            ["Dashboard"],
            ["Api", "Migration"],
            ["Stages", "Scheduling", "Mitigation", "Analyses", "Upkeep"],
            ["Drift"],
            ["Sweeps"],
            ["Calibrations"],
            ["Backends"],
            ["Devices"],
            ["Messaging"],
            ["Storage"],
            [Root],
        ],
        ["Cli"] =
        [
            ["Commands"],
            ["Hosting", "Views"],
            ["Storage"],
            [Root],
        ],
    };

    private static readonly Dictionary<string, LayeredProject> Projects = new()
    {
        ["Core"] = new(typeof(Mitigator), "shared/SpamPipeline.Core"),
        ["Service"] = new(typeof(RefusedException), "shared/SpamPipeline.Service"),
        ["Cli"] = new(typeof(Terminal), "cli"),
    };

    public static TheoryData<string> Names => [.. Rows.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void No_folder_uses_its_own_row_or_one_above(string project)
    {
        var violations = Projects[project].UpwardReferences(Rows[project]);
        Assert.True(violations.Count == 0, string.Join('\n', violations));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_folder_has_a_row(string project) =>
        Assert.Equal(
            Rows[project].SelectMany(row => row).Order(),
            Projects[project].Declarations.Select(type => type.Layer).Distinct().Order()
        );

    [Theory]
    [MemberData(nameof(Names))]
    public void No_folders_beside_each_other_form_a_cycle(string project) =>
        Assert.All(Rows[project].SelectMany(row => row), parent =>
            Assert.Empty(Projects[project].CyclesInside(parent))
        );

    [Theory]
    [MemberData(nameof(Names))]
    public void An_internal_type_takes_its_folders_namespace_and_a_public_one_the_projects(string name)
    {
        var project = Projects[name];
        foreach (var type in project.Declarations)
        {
            var ofFolder = $"{project.Name}.{type.Folder.Replace('/', '.')}".TrimEnd('.');
            Assert.Equal($"{(type.IsPublic ? project.Name : ofFolder)}.{type.Name}", $"{type.Namespace}.{type.Name}");
        }
    }

    [Fact]
    public void The_rules_catch_a_planted_upward_reference_and_its_cycle()
    {
        var planted = new LayeredProject(typeof(LayerTests), "tests/SpamPipeline.Cli.Tests/Architecture/Planted");

        var violation = Assert.Single(
            planted.UpwardReferences([
                ["Upper"],
                ["Lower"],
            ])
        );
        Assert.Contains(nameof(Planted.Lower.Cellar), violation);
        Assert.Equal(["Lower", "Upper"], planted.CyclesInside(Root));
    }
}
