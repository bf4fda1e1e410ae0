using System.Text.Json.Nodes;

namespace SpamPipeline.Testing;

/// <summary>What a test needs from outside the repository. Without it the test skips, except in CI, where it fails.</summary>
internal static class Needs
{
    public static void That(bool present, string reason)
    {
        if (present)
            return;
        if (Environment.GetEnvironmentVariable("CI") == "true")
            Assert.Fail(reason);
        Assert.Skip(reason);
    }

    public static string Data(string path)
    {
        var full = Repository.Data(path);
        That(Path.Exists(full), $"The reference data file {path} is absent; set SPAM_TEST_DATA to its folder.");
        return full;
    }

    public static JsonNode Json(string path) => JsonNode.Parse(File.ReadAllBytes(Data(path)))!;
}
