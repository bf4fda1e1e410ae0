namespace SpamPipeline.Service.Tests;

public class RemovalTests
{
    private const string Readout = """{"protocols":["readout"],"shots":256,"seed":1}""";

    [Fact]
    public async Task A_device_is_deleted_once_idle_and_only_what_it_spent_is_remembered()
    {
        using var pipeline = new Pipeline();
        const string Definition = """{"qubitCount":1,"budget":{"secondsPerPeriod":1000}}""";
        await pipeline.Api.PutAsync("devices/lab", Definition);
        await pipeline.Api.PutAsync("devices/lab-2", Definition);
        await pipeline.Api.PostAsync("devices/lab-2/calibrations", "qubit,spam0,spam1\n0,0.01,0.03");
        var id = await pipeline.StartAsync(Readout);
        Assert.Contains(id, await pipeline.Api.RefusedAsync(409, "DELETE", "devices/lab"));
        await pipeline.DrainAsync();
        await pipeline.LatestAsync();

        Assert.Equal(200, (await pipeline.Api.SendAsync("DELETE", "devices/lab")).Status);
        await pipeline.Api.RefusedAsync(404, "DELETE", "devices/lab");
        await pipeline.Api.RefusedAsync(404, "GET", $"sweeps/{id}");
        Assert.Contains("\"seconds\"", Assert.Single(pipeline.Store.Contents, text => text.Contains(id)));
        await pipeline.Api.GetAsync("devices/lab-2/calibrations/latest");

        await pipeline.Api.PutAsync("devices/lab", Definition);
        await pipeline.Api.RefusedAsync(404, "GET", $"devices/lab/calibrations/{id}");
        Assert.Empty((await pipeline.Api.GetAsync("devices/lab/qubits/0/history")).Items("history"));
    }
}
