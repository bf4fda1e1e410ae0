namespace SpamPipeline.Testing;

/// <summary>Places in and beside the checkout.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path in the reference data, which is not part of the repository. SPAM_TEST_DATA moves it.</summary>
    public static string Data(string path) =>
        Path.GetFullPath(
            Path.Combine(
                Environment.GetEnvironmentVariable("SPAM_TEST_DATA") ?? Path.Combine(Root, "..", "shared", "data"),
                path
            )
        );

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "SpamPipeline.sln")))
            folder = folder.Parent;
        return folder?.FullName ?? throw new InvalidOperationException("Run this from inside the checkout.");
    }
}
