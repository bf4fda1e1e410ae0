using System.Xml.Linq;

namespace SpamPipeline.Core.Tests;

public class ProjectReferenceTests
{
    private const string CoreProject = "shared/SpamPipeline.Core/SpamPipeline.Core.csproj";
    private const string ServiceProject = "shared/SpamPipeline.Service/SpamPipeline.Service.csproj";

    [Theory]
    [InlineData("cli/SpamPipeline.Cli.csproj", "SpamPipeline.Service")]
    [InlineData("functions/SpamPipeline.Functions.csproj", "SpamPipeline.Service")]
    [InlineData("python/engine/SpamPipeline.Engine.csproj", "SpamPipeline.Core")]
    [InlineData(ServiceProject, "SpamPipeline.Core")]
    [InlineData(CoreProject)]
    public void A_project_references_only_the_layer_below_it(string project, params string[] below) =>
        Assert.Equal(below, Items(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension));

    [Fact]
    public void Core_needs_no_web_framework()
    {
        Assert.Equal("Microsoft.NET.Sdk", Load(CoreProject).Attribute("Sdk")?.Value);
        Assert.Empty(Items(CoreProject, "FrameworkReference"));
    }

    private static XElement Load(string project) => XElement.Load(Path.Combine(Repository.Root, project));

    private static IEnumerable<string> Items(string project, string kind) =>
        Load(project).Descendants(kind).Select(item => item.Attribute("Include")!.Value);
}
