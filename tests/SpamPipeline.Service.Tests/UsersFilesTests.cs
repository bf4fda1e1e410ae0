using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// The files that users bring, sent as they are. They lie beside the reference data, with the results expected here.
/// </summary>
public sealed class UsersFilesTests : IDisposable
{
    private const string ThreeQubits = """ "qubits":[0,1,2] """;
    private const double FourPlaces = 1e-4;
    private const double ThreePlaces = 1e-3;

    /// <summary>The unprojected P(bit = 1) of the shots that most of the files hold, from bit 0.</summary>
    private static readonly double[] Ones = [0.9789, 0.0824, 0.0409];

    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Theory]
    [NeedsData]
    [InlineData("counts.json")]
    [InlineData("mitiq.json")]
    [InlineData("qbraid.json", ThreeQubits + ""","bitOrder":"right" """)]
    [InlineData("pytket-counter.txt")]
    [InlineData("cirq-grid-keys.json", ThreeQubits + ""","registers":["q(0, 0)","q(0, 1)","q(0, 2)"]""")]
    [InlineData("cirq-multi-histogram.txt", ThreeQubits + ""","widths":[2,1]""")]
    [InlineData("cudaq-printed.txt")]
    [InlineData("qsharp-printed.txt")]
    [InlineData("pyquil-printed.txt")]
    [InlineData("azure-v1.json", ThreeQubits + ""","shots":100""")]
    [InlineData("azure-v2.json")]
    [InlineData("iqm-result.json")]
    [InlineData("iqm-counts.json")]
    [InlineData("pytket-result.json")]
    [InlineData("shots.csv")]
    [InlineData("pandas-series.csv")]
    [InlineData("named-circuits.json", ThreeQubits + ""","circuit":1""")]
    [InlineData("unused-register.json", """ "qubits":[null,null,null,0,1,2] """, 3)]
    public async Task Each_form_of_the_same_shots_gives_the_same_result(
        string file,
        string fields = ThreeQubits,
        int firstBit = 0
    )
    {
        var observables = $"""["1[{firstBit}]","1[{firstBit + 1}]","1[{firstBit + 2}]"]""";
        var reply = await Api.PostAsync(
            "mitigate",
            await RequestAsync(file, $"{fields},\"observables\":{observables}")
        );
        Assert.Equal(100, reply.Number("input.shots"));
        Assert.All(Ones.Index(), one =>
            Assert.Equal(one.Item, reply.Number($"expectations.{one.Index}.value"), FourPlaces)
        );
    }

    [Theory]
    [NeedsData]
    [InlineData("braket-rewired.json", "null", "ZZ", 1.0008, false)]
    [InlineData("pytket-counter.txt", "[0,1,2]", "ZII", 0.918, true)]
    [InlineData("pytket-counter.txt", "[0,1,2]", "Z[0]", -0.958, false)]
    [InlineData("two-bits.json", "[0,1]", "Z0", 0.078, true)]
    [InlineData("two-bits.json", "[0,1]", "Z[0]", -0.874, false)]
    [InlineData("dense-vector.json", "[0,1,2,3,4,5]", "ZIIIII", -0.0155, false)]
    public async Task An_observable_has_its_value_and_warns_if_it_is_ambiguous(
        string file,
        string qubits,
        string observable,
        double expected,
        bool isAmbiguous
    )
    {
        var request = await RequestAsync(file, $""" "qubits":{qubits},"observables":["{observable}"] """);
        var reply = await Api.PostAsync("mitigate", request);
        Assert.Equal(expected, reply.Number("expectations.0.value"), ThreePlaces);
        Assert.Equal(isAmbiguous, reply.Items("warnings").Any(each => each.Text("code") == "ambiguousObservable"));
    }

    [Theory]
    [NeedsData]
    [InlineData("two-jobs.csv", "[0,1]", "A", "B")]
    [InlineData("named-circuits.json", "[0,1,2]", "bell", "ghz")]
    public async Task Two_circuits_stay_apart(string file, string qubits, params string[] names)
    {
        var request = await RequestAsync(file, $"\"qubits\":{qubits}");
        Assert.Contains("as a batch", await Api.RefusedAsync(400, "POST", "mitigate", request));
        var batch = await Api.PostAsync("mitigate/batch", request);
        Assert.Equal(names, batch.Items("results").Select(result => result.Text("input.name")));
    }

    [Theory]
    [NeedsData]
    [InlineData("sampler-v1.json", "already")]
    [InlineData("unused-register.json", "[null,null,null,0,1,2]")]
    [InlineData("cirq-multi-histogram.txt", "widths")]
    public async Task A_refusal_names_its_cause_or_its_remedy(string file, string expected) =>
        Assert.Contains(
            expected,
            await Api.RefusedAsync(400, "POST", "mitigate", await RequestAsync(file, ThreeQubits))
        );

    [Theory]
    [NeedsData]
    [InlineData("braket-properties.json", 1, 0.01, 0.04, 0.03, 0.12)]
    [InlineData("iqm-metrics.json", 1, 0.01, 0.04, 0.03, 0.12)]
    [InlineData("named-qubits.csv", 1, 0.01, 0.04, 0.03, 0.12)]
    [InlineData("calibration-counts.json", 0, 0.01, 0.04, 0.03, 0.12)]
    [InlineData("joint-matrix.json", 0, 0.01, 0.04, 0.03, 0.12)]
    [InlineData("calibration-history.csv", 0, 0.02, 0.04, 0.02, 0.05)]
    [InlineData("other-column-names.csv", 0, 0.012, 0.031, 0.009, 0.044)]
    [InlineData("readout-columns.csv", 0, 0.0119, 0.0309, 0.0088, 0.0438)]
    public async Task A_calibration_imports_with_its_errors(string file, int firstQubit, params double[] errors)
    {
        await ImportAsync(file);
        var qubits = (await Api.GetAsync("devices/lab/calibrations/latest")).Items("qubits")[..2];
        Assert.Equal(firstQubit, qubits[0].Number("qubit"));
        var imported = qubits.SelectMany(qubit => new[] { qubit.Number("spam0.value"), qubit.Number("spam1.value") });
        Assert.Equal(errors, imported, (expected, actual) => Math.Abs(expected - actual) < FourPlaces);
    }

    [Fact]
    [NeedsData]
    public async Task No_date_or_column_of_a_calibration_is_dropped_in_silence()
    {
        await ImportAsync("calibration-history.csv");
        Assert.Equal(2, (await Api.GetAsync("devices/lab/calibrations")).Items("calibrations").Length);

        var synonyms = await ImportAsync("other-column-names.csv");
        Assert.Equal(0.004, synonyms.Number("qubits.0.preparation.value"));
        Assert.Equal(0.01, synonyms.Number("qubits.0.spam0.stdError"));

        var misspelt = await ImportAsync("misspelt-column.csv");
        Assert.Contains(misspelt.Items("warnings"), warning => warning.Text("message").Contains("preperation"));
    }

    [Fact]
    [NeedsData]
    public async Task Tables_of_decays_are_fitted()
    {
        var small = await Api.PostAsync("pauli/fit", Text("decays.csv"));
        Assert.Equal(0.0050, small.Number("qubitErrorRates.0.value"), 3 * FourPlaces);
        Assert.Equal(0.0075, small.Number("qubitErrorRates.1.value"), 3 * FourPlaces);
        Assert.Equal(3, small.Number("input.circuits"));

        var path = Needs.Data("harper-melbourne-14q/decay_counts.csv");
        var decays = HarperData.Decays(path).Select(row => new { depth = row.Depth, counts = row.Counts }).ToList();
        var depths = string.Join(',', decays.Select(row => row.depth));
        var ofTable = await Api.PostAsync($"pauli/fit?depths={depths}", await File.ReadAllBytesAsync(path));
        var ofList = await Api.PostAsync("pauli/fit", new { decays });
        Assert.Equal(ofList["qubitErrorRates"]!.ToJsonString(), ofTable["qubitErrorRates"]!.ToJsonString());
    }

    private static string Text(string file) => File.ReadAllText(Needs.Data($"../inputs/{file}"));

    private async Task<JsonNode> ImportAsync(string file)
    {
        var calibration = Text(file);
        await Api.PutAsync("devices/lab", """{"backend":"external","qubitCount":7}""");
        var query = file == "joint-matrix.json" ? "?bitOrder=right" : "";
        return await Api.PostAsync($"devices/lab/calibrations{query}", calibration);
    }

    /// <summary>A request with the file's text as its counts, for a device that has the files' calibration.</summary>
    private async Task<string> RequestAsync(string file, string fields)
    {
        await ImportAsync("calibration.csv");
        return $$"""{"device":"lab","counts":{{JsonValue.Create(Text(file)).ToJsonString()}},{{fields}}}""";
    }
}
