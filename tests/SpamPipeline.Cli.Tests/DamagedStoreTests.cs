using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using SpamPipeline.Cli.Hosting;
using SpamPipeline.Cli.Storage;
using SpamPipeline.Service.Api;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Cli.Tests;

public sealed class DamagedStoreTests : IDisposable
{
    private const int Page = 4096;

    private readonly Workspace _spam = new();

    private string StorePath => Path.Combine(_spam.Store, Database.FileName);

    public void Dispose() => _spam.Dispose();

    [Theory]
    [InlineData("header")]
    [InlineData("pages")]
    [InlineData("bytes in a blob")]
    [InlineData("bytes in a row")]
    [InlineData("truncated")]
    [InlineData("emptied")]
    [InlineData("deleted")]
    public async Task Health_notices_damage_to_a_store_in_use(string damage)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows does not let an open file be changed.");
        await FillAsync();
        await using var services = new ServiceCollection()
            .AddSingleton<TimeProvider>(new FakeTimeProvider())
            .AddLocalHost(_spam.Store)
            .BuildServiceProvider();
        var api = ApiClient.Over(services.GetRequiredService<HttpApi>());

        // The store grows, so the log holds a good copy of the header. It holds none of the rows.
        await services.GetRequiredService<Documents>().TryCreateBlobAsync("logged", Noise(pages: 2));
        Assert.Equal((200, """{"status":"ok"}"""), await api.SendAsync("GET", "health"));

        Inflict(damage);
        Assert.DoesNotContain(_spam.Folder, await api.RefusedAsync(503, "GET", "health"));
    }

    [Theory]
    [InlineData("header")]
    [InlineData("bytes in a row")]
    [InlineData("truncated")]
    public async Task A_command_names_the_damaged_file_and_the_remedy(string damage)
    {
        await FillAsync();
        Inflict(damage);
        var (exit, _, error) = await _spam.RunAsync("device", "list");
        Assert.Equal(1, exit);
        Assert.Contains($"{StorePath} is damaged", error);
        Assert.Contains("restore it from a backup", error);
        Assert.DoesNotContain("   at ", error);
    }

    private static byte[] Noise(int pages)
    {
        var noise = new byte[pages * Page];
        new Random(1).NextBytes(noise);
        return noise;
    }

    private async Task FillAsync()
    {
        await _spam.TextAsync("device", "add", "lab", "--preset", "yu-wei-7");
        using var database = new Database(_spam.Store);
        await new Documents(new SqliteStore(database)).TryCreateBlobAsync("noise", Noise(pages: 40));
    }

    private void Inflict(string damage)
    {
        var content = File.ReadAllBytes(StorePath);
        var middle = content.Length / Page / 2 * Page;
        using var file = new FileStream(StorePath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        switch (damage)
        {
            case "header":
                Garble(file, at: 0, length: 100);
                break;
            case "pages":
                Garble(file, middle, length: 2 * Page);
                break;
            case "bytes in a blob":
                Garble(file, middle + 100, length: 8);
                break;
            case "bytes in a row":
                Garble(file, content.AsSpan().IndexOf("\"qubitCount\""u8), length: 8);
                break;
            case "truncated":
                file.SetLength(middle);
                break;
            case "emptied":
                file.SetLength(0);
                break;
            default:
                File.Delete(StorePath);
                break;
        }
    }

    private static void Garble(FileStream file, int at, int length)
    {
        file.Position = at;
        file.Write([.. Enumerable.Repeat((byte)'x', length)]);
    }
}
