using System.Text.Json.Nodes;

namespace SpamPipeline.Testing;

/// <summary>
/// What a test needs from outside the repository. A skip is an exception, so ask from the test itself: a server or an
/// assertion in between would turn it into a failure.
/// </summary>
internal static class Needs
{
    /// <summary>Skips the test without a tool, except in CI, where it fails.</summary>
    public static void That(bool present, string reason)
    {
        if (present)
            return;
        if (Environment.GetEnvironmentVariable("CI") == "true")
            Assert.Fail(reason);
        Assert.Skip(reason);
    }

    /// <summary>Skips the test without a file of reference data. CI runs the marked tests again, with it.</summary>
    public static string Data(string path)
    {
        Assert.True(NeedsDataAttribute.IsOnCurrentTest, $"Only a test marked [NeedsData] may read {path}.");
        var full = Repository.Data(path);
        Assert.SkipUnless(
            Path.Exists(full),
            $"The reference data file {path} is absent; set SPAM_TEST_DATA to its folder."
        );
        return full;
    }

    /// <summary>Installs a package once, into a folder of its own under artifacts, and returns that folder.</summary>
    public static async Task<string> NpmPackageAsync(string name, string version)
    {
        SlowAttribute.Require("installs a package from npm");
        var npm = Programs.Find("npm");
        That(
            npm is not null && Programs.Find("node") is not null,
            $"The package {name} needs Node.js and npm on the PATH."
        );
        var folder = Directory
            .CreateDirectory(Path.Combine(Repository.Root, "artifacts", "npm", $"{name}-{version}"))
            .FullName;
        var marker = Path.Combine(folder, "installed");
        if (File.Exists(marker))
            return folder;
        var (exit, _, error) = await Programs.RunAsync(
            npm!,
            folder,
            "install",
            "--prefix",
            ".",
            "--no-audit",
            "--no-fund",
            "--ignore-scripts",
            $"{name}@{version}"
        );
        That(exit == 0, $"npm could not install {name}: {error}");
        await File.WriteAllTextAsync(marker, "");
        return folder;
    }

    public static JsonNode Json(string path) => JsonNode.Parse(File.ReadAllBytes(Data(path)))!;
}
