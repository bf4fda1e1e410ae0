namespace SpamPipeline.Service.Tests;

public sealed class ExternalBackendTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Theory]
    [InlineData("cx")]
    [InlineData("cz")]
    [InlineData("ecr")]
    public async Task Exported_circuits_run_elsewhere_and_come_back_in_any_order(string gate)
    {
        static (double Preparation, double Readout0, double Readout1) Truth(int qubit) =>
            (0.01 * (qubit + 1), 0.03 - 0.005 * qubit, 0.04 + 0.01 * qubit);
        int[][] couplings =
        [
            [1, 0],
            [1, 2],
            [3, 2],
            [3, 4],
        ];
        await Api.PutAsync(
            "devices/lab",
            new
            {
                backend = "external",
                qubitCount = 5,
                couplings,
                twoQubitGate = gate,
            }
        );
        var id = (await _pipeline.SweepAsync()).Text("id");
        var random = new Random(7);
        var results = (await Api.GetAsync($"sweeps/{id}/circuits"))
            .Items("circuits")
            .Select(circuit =>
            {
                var program = new QasmProgram(circuit.Text("qasm"));
                Assert.Equal(program.Measured, circuit.Items("qubits").Select(qubit => (int)qubit));
                Assert.All(program.Gates.Where(each => each.Qubits.Length == 2), each =>
                    Assert.True(each.Name == gate && couplings.Any(each.Qubits.SequenceEqual))
                );
                return new
                {
                    id = circuit.Text("id"),
                    counts = program
                        .Sample((int)circuit.Number("shots"), Truth, random)
                        .CountBy(key => key)
                        .ToDictionary(),
                };
            })
            .ToArray();

        random.Shuffle(results);
        foreach (var part in results.Chunk(50))
        {
            Assert.Equal("waiting", (await Api.GetAsync($"sweeps/{id}")).Text("status"));
            await Api.PostAsync(
                $"sweeps/{id}/results",
                new { results = part, measuredAt = "2026-02-27T10:00:00+01:00" }
            );
            await _pipeline.DrainAsync();
        }

        var again = await Api.PostAsync($"sweeps/{id}/results", new { results });
        Assert.Equal((0, results.Length), ((int)again.Number("accepted"), (int)again.Number("duplicates")));
        var calibration = await _pipeline.LatestAsync();
        Assert.Equal("2026-02-27T09:00:00Z", calibration.Text("measuredAt"));
        Assert.All(calibration.Items("qubits"), (qubit, i) =>
        {
            Assert.Equal(
                Truth(i).Preparation,
                qubit.Number("preparation.value"),
                4 * qubit.Number("preparation.stdError")
            );
            Assert.Equal(Truth(i).Readout0, qubit.Number("readout0.value"), 4 * qubit.Number("readout0.stdError"));
            Assert.Equal(Truth(i).Readout1, qubit.Number("readout1.value"), 4 * qubit.Number("readout1.stdError"));
        });
    }

    [Theory]
    [InlineData(409, """{"id":"c0000","counts":{"000":9}}""", "already has different counts")]
    [InlineData(409, """{"id":"c0001","counts":{"000":2}}""", "already has different counts")]
    [InlineData(400, """{"id":"c9999","counts":{"000":1}}""", "no circuit 'c9999'")]
    [InlineData(400, """{"id":"c0002","counts":{"00":1}}""", "c0002: The keys have 2 bits, but 3")]
    [InlineData(400, """{"id":"c0002","counts":{"000":-1}}""", "negative")]
    [InlineData(400, """{"id":"c0002","counts":{}}""", "empty")]
    [InlineData(400, "null", "null")]
    public async Task A_request_with_one_bad_result_stores_none(int status, string bad, string cause)
    {
        await Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}},"backend":"external"}""");
        var path = $"sweeps/{(await _pipeline.SweepAsync("""{"protocols":["readout"]}""")).Text("id")}/results";
        await Api.PostAsync(path, """{"results":[{"id":"c0000","counts":{"000":8,"001":1}}]}""");
        await Api.PostAsync(
            path,
            """{"results":[{"id":"c0000","counts":{"100":1,"010":0,"000":8.0}}],"bitOrder":"left"}"""
        );

        var writes = _pipeline.Store.Writes;
        Assert.Contains(
            cause,
            await Api.RefusedAsync(
                status,
                "POST",
                path,
                $$$"""{"results":[{"id":"c0001","counts":{"000":1}},{{{bad}}}]}"""
            )
        );
        Assert.Equal(writes, _pipeline.Store.Writes);
    }
}
