using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

public sealed class CrosstalkTests
{
    [Fact]
    public void Three_percent_effects_of_both_kinds_are_found_among_156_qubits()
    {
        var device = new StringDevice(156) { Shifts = [(140, 7, 0.03)], Flips = [(63, 64, 0.03)] };
        var fit = device.Fit(seed: 1);
        Assert.Equal(
            [
                [7, 140],
                [63, 64],
            ],
            Members(fit)
        );
        Assert.Empty(SearchWarnings.Of(fit));

        // Qubit 140, bit 1 of its cluster, misreads a 1 more often when qubit 7 is prepared in 1.
        var matrix = fit.Clusters![0].Matrix;
        var rise = matrix[0b00][0b11] + matrix[0b01][0b11] - matrix[0b00][0b10] - matrix[0b01][0b10];
        Assert.Equal(0.03, rise, 0.01);
    }

    [Theory]
    [InlineData(0, 256)]
    [InlineData(0, 4)]
    [InlineData(0.2, 256)]
    public void Independent_qubits_give_no_cluster_even_if_their_errors_jump(double jump, int shots)
    {
        var device = new StringDevice(8) { Jump = jump, Shots = shots };
        var fits = Enumerable.Range(0, 40).Select(device.Fit).ToList();
        Assert.InRange(fits.Count(fit => fit.Clusters is not null), 0, 2);
        Assert.Equal(jump > 0, SearchWarnings.Of(fits[0]).Any(warning => warning.Code == "unsteadyReadout"));
        if (shots == 4)
            Assert.Contains(SearchWarnings.Of(fits[0]), warning => warning.Code == "weakSearch");
    }

    [Fact]
    public void A_strong_source_neither_hides_a_weak_one_nor_implicates_a_bystander()
    {
        var device = new StringDevice(30) { Shifts = [(4, 9, 0.3), (4, 20, 0.035)] };
        Assert.Equal(
            [
                [4, 9, 20],
            ],
            Members(device.Fit(seed: 2))
        );
    }

    [Fact]
    public void A_chain_of_four_keeps_its_strongest_links_and_names_the_one_left_out()
    {
        var fit = new StringDevice(6) { Flips = [(0, 1, 0.08), (1, 2, 0.06), (2, 3, 0.03)] }.Fit(seed: 3);
        Assert.Equal(
            [
                [0, 1, 2],
            ],
            Members(fit)
        );
        Assert.Equal([2, 3], fit.ClusterSearches![0].LeftOut!);

        var counts = Counts.From(new Dictionary<string, int> { ["00"] = 500, ["11"] = 500 });
        bool Warns(int[] qubits) =>
            new Mitigator(fit).Mitigate(counts, qubits).Warnings.Any(each => each.Code == "crosstalkBeyondClusters");
        Assert.True(Warns([2, 3]));
        Assert.False(Warns([4, 5]));
    }

    [Fact]
    public void The_errors_of_an_entry_and_of_the_strength_match_the_scatter_over_seeds()
    {
        var device = new StringDevice(2) { Shifts = [(0, 1, 0.1)], Shots = 64 };
        var clusters = Enumerable.Range(0, 200).Select(seed => device.Fit(seed).Clusters![0]).ToList();
        const double BothRight = (1 - StringDevice.Error1 - 0.1) * (1 - StringDevice.Error1);
        Assert.InRange(clusters.Count(c => Math.Abs(c.Matrix[3][3] - BothRight) < 1.96 * c.StdErrors![3][3]), 182, 198);
        Assert.InRange(clusters.Count(c => Math.Abs(c.Strength!.Value - 0.05) < 1.96 * c.Strength.StdError), 182, 200);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(63)]
    public void A_saved_plan_has_balanced_strings_of_x_alone_for_the_shots_of_readout(int qubits)
    {
        var device = new Device { QubitCount = qubits, Couplings = [] };
        PortablePlan Plan(string protocol) =>
            PortableSweep.Plan(device, new SweepSettings { Protocols = [protocol], Seed = 1 }, null, default);
        var saved = JsonSerializer.SerializeToUtf8Bytes(Plan("crosstalk"), Text.Json.Indented);
        var plan = PortablePlan.Read(saved);

        Assert.Equal(Plan("readout").Cost.Executions, plan.Cost.Executions);
        var gates = plan.Circuits.SelectMany(circuit => OpenQasm.Read(circuit.Qasm).Operations).ToList();
        Assert.All(gates, gate => Assert.Equal(Gate.X, gate.Gate));
        Assert.Equal(Enumerable.Repeat(64, qubits), gates.CountBy(gate => gate.First).Select(each => each.Value));
    }

    [Fact]
    public void A_joint_matrix_with_shots_gives_its_cluster_in_the_order_of_its_qubits()
    {
        // Bit 0, which is qubit 5, misreads a 1 only when qubit 2 is prepared in 1.
        var read = Read(
            """{"qubits":[5,2],"bitOrder":"right","matrix":[[1,0,0,0],[0,1,0,0],[0,0,1,0.1],[0,0,0,0.9]]}""",
            shots: 10_000
        );
        var cluster = Assert.Single(read.Clusters!);
        Assert.Equal([2, 5], cluster.Qubits);
        Assert.Equal(0.1, cluster.Matrix[0b01][0b11], 1e-12);
        Assert.Equal(0.003, cluster.StdErrors![0b01][0b11], 1e-5);
        Assert.Equal(0.05, cluster.Strength!.Value, 1e-12);
        var written = CalibrationFile.Write(read, CalibrationFormat.Json);
        Assert.Equal(written, CalibrationFile.Write(Read(written), CalibrationFormat.Json));
    }

    [Fact]
    public void A_named_matrix_that_starts_with_no_number_is_refused_for_that() =>
        Assert.Contains(
            "entry of the matrix",
            Assert.Throws<InvalidInputException>(() => Read("""{"matrix":[[null,0],[0,1]]}""")).Message
        );

    [Theory]
    [InlineData("00 11 01", "no two working qubits")]
    [InlineData("000 011 101 111 001 100", "too few strings: 1 pairs")]
    [InlineData("00 01 10 11", "too few strings or shots")]
    public void Runs_that_can_show_no_crosstalk_say_so(string states, string expected)
    {
        var runs = states.Split(' ').Select(state => $$$"""{"prepared":"{{{state}}}","counts":{"{{{state}}}":100}}""");
        var read = Read($$"""{"runs":[{{string.Join(',', runs)}}]}""");
        Assert.Contains(expected, Assert.Single(read.Warnings!).Message);
    }

    [Theory]
    [InlineData("""{"qubits":[0],"matrix":[[1,0],[0,1]]}""", "two or three")]
    [InlineData("""{"qubits":[0,1],"matrix":[[1,0],null]}""", "4 rows of 4")]
    [InlineData("""{"qubits":[0,1],"matrix":[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0.1,0.9]]}""", "[read][prepared]")]
    [InlineData("""{"qubits":[0,7],"matrix":EXACT}""", "not among the qubits")]
    [InlineData("""{"qubits":[0,1],"matrix":EXACT,"shots":[5,5,5,0]}""", "4 positive")]
    [InlineData("""{"qubits":[0,1],"matrix":EXACT},{"qubits":[1,0],"matrix":EXACT}""", "two clusters")]
    public void An_impossible_cluster_is_refused(string clusters, string expected)
    {
        const string Qubits = """[{"qubit":0,"spam0":0,"spam1":0},{"qubit":1,"spam0":0,"spam1":0}]""";
        clusters = clusters.Replace("EXACT", "[[1,0,0,0],[0,1,0,0],[0,0,1,0],[0,0,0,1]]");
        var file = $$"""{"qubits":{{Qubits}},"clusters":[{{clusters}}]}""";
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => Read(file)).Message);
    }

    [Fact]
    [NeedsData]
    public void Torontos_first_128_runs_show_the_bits_that_flip_together()
    {
        var file = JsonNode.Parse(File.ReadAllText(Path.Combine(Needs.Data("ibmq-toronto-12q"), "runs.json")))!;
        var runs = file["runs"]!.AsArray().Take(128).Select(run => run!.ToJsonString());
        var read = Read($$"""{"runs":[{{string.Join(',', runs)}}]}""");
        Assert.Contains([8, 9, 10], Members(read));
    }

    private static int[][] Members(Calibration fit) => [.. (fit.Clusters ?? []).Select(each => each.Qubits.ToArray())];

    private static Calibration Read(string text, long? shots = null) =>
        CalibrationFile.Read(Encoding.UTF8.GetBytes(text), shots);
}
