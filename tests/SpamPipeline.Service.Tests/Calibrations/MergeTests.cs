using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>What is known of a qubit is its newest measurement of each parameter, however that arrived.</summary>
public class MergeTests
{
    private const string ReadoutSweep = """{"protocols":["readout"]}""";

    [Fact]
    public async Task A_new_IBM_file_with_old_readout_values_loses_to_a_sweep_and_raises_no_alert()
    {
        using var lab = await Lab.OpenAsync();
        await lab.SweepAsync(2, ReadoutSweep, _ => 0.02);
        var qubit = $$"""
            [{"name":"prob_meas1_prep0","value":0.2,"date":"{{lab.Ago(20)}}"},
             {"name":"prob_meas0_prep1","value":0.2,"date":"{{lab.Ago(20)}}"}]
            """;
        await lab.Api.PostAsync(Lab.Calibrations, $$"""{"last_update_date":"{{lab.Ago(1)}}","qubits":[{{qubit}}]}""");

        Assert.Equal(1, (await lab.MitigateAsync(0, 0.02)).Number("expectations.0.value"), 1e-4);
        Assert.Equal(lab.Ago(2), (await lab.LatestAsync()).Text("qubits.0.measuredAt"));
        Assert.Empty((await lab.Api.GetAsync("devices/lab/alerts")).Items("alerts"));
    }

    [Fact]
    public async Task A_part_dated_after_its_calibration_does_not_outlive_later_measurements()
    {
        using var lab = await Lab.OpenAsync();
        await lab.Api.PostAsync(
            Lab.Calibrations,
            $$$"""
            {"measuredAt":"{{{lab.Ago(5)}}}","qubits":[{"qubit":0,"measuredAt":"2062-01-01","spam1":0.05,
             "spam0":{"value":0.05,"measuredAt":"2062-01-01"},"preparation":{"value":0.004,"measuredAt":"2062-01-01"}}]}
            """
        );
        await lab.ImportAsync(1, qubit: 0, spam: 0.02, preparation: 0.001);

        var latest = await lab.LatestAsync();
        Assert.Equal(0.02, latest.Number("qubits.0.spam0.value"));
        Assert.Equal(0.001, latest.Number("qubits.0.preparation.value"));
    }

    [Theory]
    [InlineData(7, 0.02)]
    [InlineData(10, 0.01)]
    public async Task A_couplers_error_goes_by_its_own_time(int hoursAgo, double expected)
    {
        using var lab = await Lab.OpenAsync();
        Task ImportAsync(int hours, string coupler) =>
            lab.Api.PostAsync(
                $"{Lab.Calibrations}?measuredAt={lab.Ago(hours)}",
                $$"""{"qubits":[{"qubit":0,"spam0":0.1,"spam1":0.1}],"couplers":[{"qubits":[0,1],{{coupler}}}]}"""
            );
        await ImportAsync(9, "\"error\":0.01");
        await ImportAsync(5, $"\"measuredAt\":\"{lab.Ago(5)}\"");
        await ImportAsync(1, $"\"measuredAt\":\"{lab.Ago(hoursAgo)}\",\"error\":0.02");

        Assert.Equal(expected, (await lab.LatestAsync()).Number("couplers.0.error.value"));
    }

    [Fact]
    public async Task Any_order_of_arrival_gives_the_newest_of_each_parameter()
    {
        for (var seed = 0; seed < 25; seed++)
        {
            var random = new Random(seed);
            var history = RandomHistory(random);
            var inOrder = seed % 5 == 0;
            if (!inOrder)
                random.Shuffle(history);
            using var lab = await Lab.OpenAsync();
            foreach (var measurement in history)
                await PublishAsync(lab, measurement);

            foreach (var hoursAgo in new[] { 0, 35 })
            {
                var known = await lab.Api.GetAsync($"{Lab.Calibrations}/latest?at={lab.Ago(hoursAgo)}");
                AssertNewest(history.Where(measurement => measurement.FileAge >= hoursAgo), known);
            }

            if (inOrder)
                Assert.All(await lab.EntriesAsync(), entry => Assert.Null(entry["revisedAs"]));
        }
    }

    [Theory]
    [InlineData("readout", null)]
    [InlineData("separate", 1)]
    public async Task Counts_sent_in_shuffled_parts_reach_the_readout_checks_in_the_plans_order(
        string protocol,
        int? partner
    )
    {
        const int FirstLate = 8;
        static double Error(Lab.Reading reading)
        {
            var neighbour = reading.States[1 - reading.Qubit];
            var differs = neighbour != reading.States[reading.Qubit];
            return 0.02 + (reading.Place >= FirstLate ? 0.03 : 0) + (differs ? 0.01 : 0) + 0.005 * neighbour;
        }

        using var lab = await Lab.OpenAsync();
        await lab.SweepAsync(1, $$"""{"protocols":["{{protocol}}"],"qubits":[0,1]}""", Error);

        var latest = await lab.LatestAsync();
        Assert.Equal(partner, (int?)latest.At("qubits.0.readoutChecks.partner"));
        Assert.All(latest.Items("qubits"), qubit =>
        {
            Assert.Equal(0.03, qubit.Number("readoutChecks.drift.value"), 1e-5);
            Assert.Equal(0.01, qubit.Number("readoutChecks.neighbourDiffers.value"), 1e-5);
            Assert.Equal(0.005, qubit.Number("readoutChecks.neighbourExcited.value"), 1e-5);
        });
    }

    [Fact]
    public async Task An_export_keeps_its_checks_its_warnings_and_what_was_set_aside()
    {
        using var lab = await Lab.OpenAsync();
        await lab.ImportAsync(9, qubit: 0, spam: 0.05, preparation: 0.04);
        await lab.ImportAsync(8, qubit: 1, spam: 0.05, preparation: 0.001);
        await lab.SweepAsync(1, ReadoutSweep, reading => reading.Place < 8 ? 0.01 : 0.02);
        var original = await lab.LatestAsync();
        await lab.Api.PutAsync("devices/copy", $"{{{Pipeline.Line}}}");
        var copy = await lab.Api.PostAsync("devices/copy/calibrations", original);

        Assert.Equal("preparation", copy.Text("qubits.0.setAside.0.parameter"));
        Assert.Equal(0.05, copy.Number("qubits.1.spamWithPreparation.spam0.value"));
        Assert.Equal(
            ["setAside", "outdatedPreparation", "driftInSweep"],
            copy.Items("warnings").Select(warning => warning.Text("code"))
        );
        Assert.Equal(original["qubits"]!.ToJsonString(), copy["qubits"]!.ToJsonString());
        Assert.Equal(original["warnings"]!.ToJsonString(), copy["warnings"]!.ToJsonString());
    }

    [Theory]
    [InlineData("\"fitProbability\":0.5", "\"fitProbability\":-1")]
    [InlineData("\"partner\":1", "\"partner\":-1")]
    [InlineData("\"partner\":1", "\"partner\":0")]
    [InlineData("\"drift\":0.001", "\"drift\":1e308")]
    [InlineData("\"drift\":0.001", "\"drift\":null")]
    [InlineData("\"stdError\":0.002", "\"stdError\":-1")]
    [InlineData("\"spam0\":0.021", "\"spam0\":2")]
    [InlineData("\"spam0\":0.021", "\"spam0\":null")]
    [InlineData("\"spam0\":0.021,", "")]
    [InlineData("groupDetector", "colour")]
    [InlineData("\"groupDetector\"", "7")]
    [InlineData("\"setAside\":[", "\"setAside\":[null,")]
    [InlineData("\"warnings\":[", "\"warnings\":[null,")]
    public async Task A_bad_check_or_note_in_an_import_is_refused(string good, string bad)
    {
        using var lab = await Lab.OpenAsync();
        await lab.Api.RefusedAsync(400, "POST", Lab.Calibrations, Samples.CheckedCalibration.Replace(good, bad));
        Assert.Empty(await lab.EntriesAsync());
    }

    /// <summary>From the oldest file. No two values have one age, and no δ_SP can be set aside.</summary>
    private static Measurement[] RandomHistory(Random random) =>
        [
            .. Enumerable
                .Range(1, 7)
                .Reverse()
                .Select(index =>
                {
                    var isSweep = random.Next(7) == 0;
                    var lag = isSweep ? 0 : 10 * random.Next(4) + index;
                    var preparation = isSweep || random.Next(2) == 0 ? (double?)null : 0.001 * index;
                    var spam = 0.02 + 0.001 * index;
                    return new Measurement(10 * index, 10 * index + lag, random.Next(3), spam, preparation, isSweep);
                }),
        ];

    private static Task PublishAsync(Lab lab, Measurement measured)
    {
        if (measured.IsSweep)
        {
            var settings = $$"""{"protocols":["readout"],"qubits":[{{measured.Qubit}}]}""";
            return lab.SweepAsync(measured.Age, settings, _ => measured.Spam);
        }

        var qubit = new
        {
            qubit = measured.Qubit,
            measuredAt = lab.Ago(measured.Age),
            spam0 = measured.Spam,
            spam1 = measured.Spam,
            preparation = measured.Preparation,
        };
        return lab.Api.PostAsync(
            Lab.Calibrations,
            new { measuredAt = lab.Ago(measured.FileAge), qubits = new[] { qubit } }
        );
    }

    private static void AssertNewest(IEnumerable<Measurement> history, JsonNode known)
    {
        var expected = history.OrderBy(each => each.Age).GroupBy(each => each.Qubit).OrderBy(group => group.Key);
        Assert.Equal(expected.Select(group => group.Key), known.Items("qubits").Select(each => (int)each["qubit"]!));
        foreach (var (newestFirst, qubit) in expected.Zip(known.Items("qubits")))
        {
            var preparation = newestFirst.FirstOrDefault(each => each.Preparation is not null)?.Preparation;
            Assert.Equal(newestFirst.First().Spam, qubit.Number("spam0.value"), 1e-5);
            Assert.Equal(preparation, (double?)qubit.At("preparation.value"));
        }
    }

    private sealed record Measurement(int FileAge, int Age, int Qubit, double Spam, double? Preparation, bool IsSweep);
}
