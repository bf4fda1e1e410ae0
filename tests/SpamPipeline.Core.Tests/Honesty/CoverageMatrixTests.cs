using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Devices that break the model, by calibration histories, through every method and analysis.</summary>
public class CoverageMatrixTests(ITestOutputHelper output)
{
    private const int HistoriesEach = 30;
    private const double LeastCoverage = 0.92;
    private const double LeastUnwarnedShare = 0.25;

    /// <summary>Noise in the gates, which the intervals must allow for without a warning.</summary>
    private static readonly Dictionary<string, Flaws> NoisyGates = new()
    {
        ["dephasing"] = Flaws.Dephasing(0.005),
        ["conditional phase"] = new() { Coupler = new CouplerNoise { OverRotation = 0.15 } },
        ["T1 in gates"] = new()
        {
            Coupler = new CouplerNoise { GateTime = 500 },
            Pulses = new QubitNoise { T1 = 60, GateTime = 32 },
        },
        ["X on the control"] = new() { Gate = TwoQubitGate.Cx, Coupler = Flaws.PauliErrors(("XI", 0.01)) },
        ["X on the target"] = new() { Gate = TwoQubitGate.Cx, Coupler = Flaws.PauliErrors(("IX", 0.01)) },
    };

    /// <summary>Errors that no method here removes, for which a warning is the right answer.</summary>
    private static readonly Dictionary<string, Flaws> Uncorrectable = new()
    {
        ["crosstalk"] = new() { Crosstalk = 0.01 },
        ["joint flips at preparation"] = new() { JointPreparationFlip = 0.005 },
        ["joint flips at readout"] = new() { JointReadoutFlip = 0.005 },
        ["drift within a sweep"] = new() { Drift = 0.02 },
    };

    private static readonly Lazy<Dictionary<string, Claim[]>> ByDevice = new(() =>
        NoisyGates
            .Concat(Uncorrectable)
            .Select((device, seed) => (device.Key, ClaimsOn(device.Value, seed)))
            .ToDictionary()
    );

    public static TheoryData<string> Devices => [.. NoisyGates.Keys, .. Uncorrectable.Keys];

    public static TheoryData<string> Analyses =>
        [
            .. from method in new[] { "combined", "readout", "separate", "pauli Averaged", "pauli Input" }
            from result in new[] { "observables", "marginals" }
            select $"{method}, {result}",
            "preparation",
            "readout errors",
            "bounds",
            "bayes",
            "detector",
            "tomography",
        ];

    private static IEnumerable<Claim> All => ByDevice.Value.Values.SelectMany(claims => claims);

    [Fact]
    public void Unwarned_intervals_cover_the_truth() => AssertHonest("all", [.. All], LeastUnwarnedShare);

    [Theory]
    [MemberData(nameof(Devices))]
    [Slow("draws many seeds")]
    public void Unwarned_intervals_cover_the_truth_on_each_device(string device) =>
        AssertHonest(device, ByDevice.Value[device], NoisyGates.ContainsKey(device) ? LeastUnwarnedShare : 0);

    [Theory]
    [MemberData(nameof(Analyses))]
    public void Unwarned_intervals_cover_the_truth_in_each_analysis(string analysis) =>
        AssertHonest(analysis, [.. All.Where(claim => claim.Analysis == analysis)], LeastUnwarnedShare);

    private static Claim[] ClaimsOn(Flaws flaws, int seed)
    {
        var device = new PlantedDevice(flaws);
        var workload = new Workload(device);
        var tomography = new BellTomography(device);
        var random = new Random(seed);
        var claims = new List<Claim>();
        for (var i = 0; i < HistoriesEach; i++)
        {
            var history = History.Draw(device, random);
            claims.AddRange(new CalibrationClaims(device, history).All());
            claims.AddRange(workload.Claims(history, random));
            claims.Add(tomography.Fidelity(history, random));
        }

        return [.. claims];
    }

    private void AssertHonest(string name, Claim[] claims, double leastUnwarnedShare)
    {
        var unwarned = Array.FindAll(claims, claim => !claim.IsWarned);
        var share = (double)unwarned.Length / claims.Length;
        var coverage = Claim.Coverage(unwarned);
        var misses = unwarned.Where(claim => !claim.Covers).CountBy(claim => claim.Analysis);
        var summary = $"{name}: {share:P0} of {claims.Length} intervals are unwarned, and {coverage:P1} of those cover";
        output.WriteLine(summary);

        Assert.True(coverage >= LeastCoverage, $"{summary}. Misses: {string.Join(", ", misses)}");
        Assert.True(share >= leastUnwarnedShare, summary);
    }
}
