using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

public sealed class IbmDefinitionTests : IbmTestBase
{
    private const string DryRun = """{"dryRun":true}""";

    [Fact]
    public async Task A_users_faults_stay_beside_IBMs_and_only_IBMs_go_when_IBM_mends_them()
    {
        const string Definition = """
            {"backend":"ibm","ibm":{"backend":"ibm_cz"},"brokenQubits":[0],"brokenCouplings":[[2,1]]}
            """;
        var added = await Pipeline.Api.PutAsync("devices/lab", Definition);
        Assert.Equal("[[2,1],[3,2],[4,5]]", added["brokenCouplings"]!.ToJsonString());

        // A reply that is sent back does not make IBM's faults the user's.
        await Pipeline.Api.PutAsync("devices/lab", added);
        var gates = Ibm.Machines["ibm_cz"].Properties.Items("gates");
        foreach (var error in gates.Select(gate => gate.At("parameters.0")!).Where(error => error.Number("value") == 1))
            error["value"] = 0.008;
        var sweep = await Pipeline.SweepAsync("""{"shots":64}""");

        var circuits = (await Pipeline.Api.GetAsync($"sweeps/{sweep.Text("id")}/circuits")).Items("circuits");
        Assert.Equal(
            [1, 2, 3, 4, 5],
            circuits.SelectMany(each => each.Items("qubits")).Select(qubit => (int)qubit).Distinct().Order()
        );
        Assert.Equal("[[2,1]]", (await Pipeline.Api.GetAsync("devices/lab"))["brokenCouplings"]!.ToJsonString());
    }

    [Theory]
    [InlineData("supported_features", "dynamic_circuits", 250, "repeat")]
    [InlineData("supported_instructions", "if_else", 250, "repeat")]
    [InlineData("supported_features", "dynamic_circuits", 4000, "repeat")]
    [InlineData("supported_features", "qobj", 250, "separate")]
    [InlineData("supported_features", "qobj", 4000, "separate")]
    public async Task A_default_sweep_fits_the_default_budget(string list, string entry, double delay, string protocol)
    {
        var configuration = Ibm.Machines["ibm_cz"].Configuration;
        configuration[list] = new JsonArray(entry);
        configuration["default_rep_delay"] = delay;
        await AddAsync();

        var quote = await Pipeline.Api.PostAsync("devices/lab/sweeps", DryRun);

        Assert.Equal(["readout", protocol], quote.Items("protocols").Select(name => (string)name!));
        Assert.Equal((true, null), ((bool)quote.At("budget.fits")!, quote.At("budget.tight")));
        var listed = (await Pipeline.Api.GetAsync("protocols?device=lab")).Items("protocols");
        Assert.Equal(protocol, Assert.Single(listed, each => (bool)each["isDefault"]!).Text("name"));
    }

    [Fact]
    [NeedsData]
    public async Task A_default_sweep_of_a_real_Heron_is_repeat_with_all_its_shots()
    {
        Ibm.Machines["ibm_cz"] = IbmMachine.Real("fez");
        await AddAsync();

        var quote = await Pipeline.Api.PostAsync("devices/lab/sweeps", DryRun);

        Assert.Equal(("repeat", 16384), (quote.Text("protocols.1"), quote.Number("shots")));
        Assert.InRange(quote.Number("cost.seconds"), 10, 15);
    }
}
