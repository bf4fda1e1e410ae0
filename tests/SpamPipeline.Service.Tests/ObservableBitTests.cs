using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>Observables by classical bit, and the strings that could be mistaken for them.</summary>
public sealed class ObservableBitTests : IAsyncLifetime
{
    // Bit 0 reads 1 in 70% of the shots and bit 1 in 20%. Then <Z> is (1 − 2·P(1) + spam0 − spam1) / contrast.
    private const string QiskitKeys = """{"00":20,"01":60,"10":10,"11":10}""";
    private const string Tuples = """ "{(0,0):20,(1,0):60,(0,1):10,(1,1):10}" """;
    private const double Z0 = (1 - 1.4 + 0.1 - 0.2) / 0.7;
    private const double Z1 = (1 - 0.4 + 0.05 - 0.15) / 0.8;

    private readonly Pipeline _pipeline = new();

    public async ValueTask InitializeAsync()
    {
        await _pipeline.Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":6}""");
        await _pipeline.Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n3,0.1,0.2\n5,0.05,0.15");
    }

    public ValueTask DisposeAsync()
    {
        _pipeline.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("\"Z[0]\"", Z0)]
    [InlineData("\"z[ 1 ] * I[0]\"", Z1)]
    [InlineData("\"1[0]\"", (1 - Z0) / 2)]
    [InlineData("\"0.5*Z[0] - 2*0[1] + 3*I\"", 0.5 * Z0 - (1 + Z1) + 3)]
    [InlineData("""{"Z[0]":2,"Z[1]":-1}""", 2 * Z0 - Z1)]
    [InlineData("""[["0[0] Z[1]",1],["Z[1]1[0]",1]]""", Z1)]
    public async Task An_observable_by_bit_is_the_same_in_either_order(string observable, double expected)
    {
        JsonNode[] replies =
        [
            await MitigateAsync(QiskitKeys, observable),
            await MitigateAsync(Tuples, observable),
            await MitigateAsync(Tuples + ""","bitOrder":"left" """, observable),
        ];
        Assert.All(replies, reply => Assert.Equal(expected, reply.Number("expectations.0.value"), 1e-12));
        Assert.All(replies, reply => Assert.Empty(Doubts(reply)));
    }

    [Theory]
    [InlineData("Z[0] Z[0]", "names bit 0 twice")]
    [InlineData("Z[3]", "There is no bit 3")]
    [InlineData("Z[]", "one classical bit")]
    [InlineData("ZZ[0]", "one classical bit")]
    [InlineData("Z[0,1]", "one classical bit")]
    [InlineData("X[0]", "rotate the qubit")]
    [InlineData("Z[0] + ZZ", "Some terms")]
    [InlineData("Z0 Z5", "like Z[0] Z[5]")]
    public async Task A_bad_bit_is_refused_with_its_cause(string observable, string cause)
    {
        var body = Body(QiskitKeys, $"\"{observable}\"");
        Assert.Contains(cause, await _pipeline.Api.RefusedAsync(400, "POST", "mitigate", body));
    }

    [Theory]
    [InlineData(QiskitKeys, "Z0", "taken as 0[0] Z[1]")]
    [InlineData(Tuples, "ZI", "acts on qubit 5")]
    public async Task An_ambiguous_string_warns_and_offers_the_other_meaning(string counts, string text, string taken)
    {
        var doubt = Assert.Single(Doubts(await MitigateAsync(counts, $"\"{text}\"")));
        Assert.Contains(taken, doubt);

        var offered = doubt.Split("write ")[^1].TrimEnd('.');
        var followed = await MitigateAsync(counts, $"\"{offered}\"");
        Assert.Equal(Z0, followed.Number("expectations.0.value"), 1e-12);
        Assert.Empty(Doubts(followed));
    }

    [Theory]
    [InlineData(QiskitKeys, """ "ZZ","11","IZ","01","I1","0.5*ZZ - I1" """)]
    [InlineData(Tuples, """ "ZZ","11","ZI + IZ" """)]
    public async Task Ordinary_strings_do_not_warn(string counts, string observables) =>
        Assert.Empty(Doubts(await MitigateAsync(counts, observables)));

    private static string Body(string counts, string observables) =>
        $$"""{"device":"lab","qubits":[3,5],"counts":{{counts}},"observables":[{{observables}}]}""";

    private static IEnumerable<string> Doubts(JsonNode reply) =>
        reply
            .Items("warnings")
            .Where(each => each.Text("code") == "ambiguousObservable")
            .Select(each => each.Text("message"));

    private Task<JsonNode> MitigateAsync(string counts, string observables) =>
        _pipeline.Api.PostAsync("mitigate", Body(counts, observables));
}
