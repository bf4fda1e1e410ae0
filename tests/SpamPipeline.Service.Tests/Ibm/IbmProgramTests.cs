namespace SpamPipeline.Service.Tests;

public sealed class IbmProgramTests : IbmTestBase
{
    [Theory]
    [InlineData(null, "sampler")]
    [InlineData("executor", "executor")]
    public async Task A_sweep_runs_as_its_devices_program_and_finds_each_qubits_errors(string? setting, string program)
    {
        await AddAsync(setting);
        var sweep = await Pipeline.SweepAsync(new { shots = 4096 });

        Assert.True(sweep.Text("status") == "completed", sweep.ToJsonString());
        Assert.Equal(program, Assert.Single(Ibm.Jobs).Program);
        Assert.All((await Pipeline.LatestAsync()).Items("qubits"), qubit =>
        {
            var (preparation, readout0, readout1) = IbmJob.Truth((int)qubit.Number("qubit"));
            var expected = (1 - preparation) * readout0 + preparation * (1 - readout1);
            Assert.Equal(expected, qubit.Number("spam0.value"), 4.5 * qubit.Number("spam0.stdError"));
        });
    }

    [Theory]
    [InlineData("sampler")]
    [InlineData("executor")]
    public async Task Repeated_reads_give_every_qubit_its_preparation_error(string program)
    {
        await AddAsync(program);
        var sweep = await Pipeline.SweepAsync("""{"protocols":["repeat"],"shots":4096}""");

        Assert.True(sweep.Text("status") == "completed", sweep.ToJsonString());
        Assert.All((await Pipeline.LatestAsync()).Items("qubits"), qubit =>
        {
            var truth = IbmJob.Truth((int)qubit.Number("qubit")).Preparation;
            Assert.Equal(truth, qubit.Number("preparation.value"), 4.5 * qubit.Number("preparation.stdError"));
        });
    }

    [Fact]
    public async Task An_unknown_program_is_refused_by_name()
    {
        const string Device = """{"backend":"ibm","ibm":{"backend":"ibm_cz","program":"estimator"}}""";
        Assert.Contains("ibm.program", await Pipeline.Api.RefusedAsync(400, "PUT", "devices/lab", Device));
    }
}
