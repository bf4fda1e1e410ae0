namespace SpamPipeline.Service.Tests;

public class FutureDateTests
{
    [Fact]
    public async Task Over_ten_minutes_ahead_is_refused_for_an_import_and_for_counts()
    {
        using var lab = await Lab.OpenAsync();
        const string File = "qubit,spam0,spam1\n0,0.01,0.03";
        string Ahead(int minutes) => $"{lab.Pipeline.Clock.GetUtcNow().AddMinutes(minutes).UtcDateTime:s}Z";
        var sweep = (await lab.Pipeline.SweepAsync(new { protocols = new[] { "readout" } })).Text("id");
        var results = new { measuredAt = Ahead(11), results = new[] { new { id = "c", counts = new { } } } };

        Assert.Contains(
            "time zone",
            await lab.Api.RefusedAsync(400, "POST", $"{Lab.Calibrations}?measuredAt={Ahead(11)}", File)
        );
        Assert.Contains("time zone", await lab.Api.RefusedAsync(400, "POST", $"sweeps/{sweep}/results", results));
        Assert.Empty(await lab.EntriesAsync());

        var skewed = await lab.Api.PostAsync($"{Lab.Calibrations}?measuredAt={Ahead(10)}", File);
        Assert.Equal(skewed.Text("id"), (await lab.LatestAsync()).Text("id"));
    }
}
