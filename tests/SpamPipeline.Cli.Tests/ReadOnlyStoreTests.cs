using System.Runtime.Versioning;
using SpamPipeline.Cli.Storage;

namespace SpamPipeline.Cli.Tests;

[SupportedOSPlatform("linux")]
public sealed class ReadOnlyStoreTests : IDisposable
{
    private const UnixFileMode Readable = UnixFileMode.UserRead | UnixFileMode.UserExecute;

    private readonly Workspace _spam = new();

    public ReadOnlyStoreTests() => Directory.CreateDirectory(_spam.Store);

    private string Refusal => $"{Path.Combine(_spam.Store, Database.FileName)} is read-only";

    public void Dispose()
    {
        if (OperatingSystem.IsLinux())
            File.SetUnixFileMode(_spam.Store, Readable | UnixFileMode.UserWrite);
        _spam.Dispose();
    }

    [Theory]
    [InlineData(true, false, "")]
    [InlineData(false, true, "")]
    [InlineData(true, true, "")]
    [InlineData(true, false, "-wal")]
    [InlineData(false, true, "-wal")]
    [InlineData(true, true, "-wal")]
    [InlineData(true, true, "-wal -shm")]
    public async Task Commands_read_it_and_refuse_to_write(bool lockFiles, bool lockFolder, string leftOver)
    {
        await CopyStoreAsync(leftOver.Split(' ', StringSplitOptions.RemoveEmptyEntries), lockFiles, lockFolder);
        var before = Contents();
        await FileModes.ObeyAsync(async () => Assert.Contains("lab", await _spam.TextAsync("device", "list")));
        await FileModes.ObeyAsync(async () =>
        {
            var (exit, _, error) = await _spam.RunAsync("device", "add", "more", "--preset", "yu-wei-7");
            Assert.Equal(1, exit);
            Assert.Contains(Refusal, error);
        });
        Assert.Equal(before, Contents());
    }

    [Fact]
    public async Task The_server_reads_it_and_refuses_to_write()
    {
        await CopyStoreAsync([], lockFiles: true, lockFolder: true);
        await FileModes.ObeyAsync(async () =>
        {
            await using var server = await InProcessServer.StartAsync(_spam.Store);
            await server.Api.GetAsync("health");
            await server.Api.GetAsync("devices/lab");
            Assert.Contains(Refusal, await server.Api.RefusedAsync(503, "PUT", "devices/more", new { qubitCount = 1 }));
        });
    }

    [Fact]
    public async Task One_of_an_earlier_release_is_read_whole_and_left_as_it_is()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The modes are enforced through Linux's capabilities.");
        var fixture = new StoredFixture("format-1-revised");
        var copy = Path.Combine(_spam.Store, Database.FileName);
        File.Copy(Path.Combine(fixture.Folder, Database.FileName), copy);
        File.SetUnixFileMode(copy, UnixFileMode.UserRead);
        File.SetUnixFileMode(_spam.Store, Readable);
        var before = Contents();

        await FileModes.ObeyAsync(async () =>
        {
            await using var server = await InProcessServer.StartAsync(_spam.Store);
            await fixture.AssertGivesAllAsync(server.Api);
            Assert.Contains(Refusal, await server.Api.RefusedAsync(503, "PUT", "devices/more", new { qubitCount = 1 }));
        });

        Assert.Equal(before, Contents());
    }

    /// <summary>With a log, the copy is what a killed process leaves: the device is in the log alone.</summary>
    private async Task CopyStoreAsync(string[] leftOver, bool lockFiles, bool lockFolder)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The modes are enforced through Linux's capabilities.");
        using var original = new Workspace();
        using var keepsLog = leftOver.Length > 0 ? new Database(original.Store) : null;
        await original.TextAsync("device", "add", "lab", "--preset", "yu-wei-7");
        foreach (var name in leftOver.Append("").Select(suffix => Database.FileName + suffix))
        {
            var copy = Path.Combine(_spam.Store, name);
            File.Copy(Path.Combine(original.Store, name), copy);
            if (lockFiles)
                File.SetUnixFileMode(copy, UnixFileMode.UserRead);
        }

        if (lockFolder)
            File.SetUnixFileMode(_spam.Store, Readable);
    }

    private List<string> Contents() => [.. Directory.GetFiles(_spam.Store).Order().Select(NameAndBytes)];

    private static string NameAndBytes(string path) => path + Convert.ToHexString(File.ReadAllBytes(path));
}
