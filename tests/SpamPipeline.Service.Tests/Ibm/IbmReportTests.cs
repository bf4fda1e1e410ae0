using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class IbmReportTests : IbmTestBase
{
    [Fact]
    public async Task A_fetch_warns_of_an_init_error_that_it_cannot_use()
    {
        await AddAsync();
        var unusable = JsonNode.Parse("""{"name":"init_error","value":0.7,"date":"2026-02-27T06:00:00Z","unit":""}""");
        Ibm.Machines["ibm_cz"].Properties["qubits"]![2]!.AsArray().Insert(0, unusable);

        var reported = await Pipeline.Api.PostAsync("devices/lab/calibrations/reported");

        Assert.StartsWith("The init_error of qubit 2 ", reported.Text("warnings.0.message"), StringComparison.Ordinal);
    }
}
