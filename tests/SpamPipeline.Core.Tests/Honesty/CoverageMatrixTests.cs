using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Devices that break the model, by calibration histories, through every method and analysis.</summary>
public class CoverageMatrixTests(ITestOutputHelper output)
{
    private const int HistoriesEach = 30;
    private const double LeastCoverage = 0.92;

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

    /// <summary>Errors that no method here removes, each with the warning that names it.</summary>
    private static readonly Dictionary<string, (Flaws Flaws, string Cause)> Uncorrectable = new()
    {
        ["crosstalk"] = (new() { Crosstalk = 0.01 }, "readoutCrosstalk"),
        ["joint flips at preparation"] = (new() { JointPreparationFlip = 0.005 }, "readoutCrosstalk"),
        ["joint flips at readout"] = (new() { JointReadoutFlip = 0.005 }, "readoutCrosstalk"),
        ["drift within a sweep"] = (new() { Drift = 0.02 }, "driftInSweep"),
    };

    private static readonly Lazy<Dictionary<string, Claim[]>> ByDevice = new(() =>
        NoisyGates
            .Concat(Uncorrectable.Select(device => KeyValuePair.Create(device.Key, device.Value.Flaws)))
            .Select((device, seed) => (device.Key, ClaimsOn(device.Key, device.Value, seed)))
            .ToDictionary()
    );

    public static TheoryData<string> Devices => [.. NoisyGates.Keys, .. Uncorrectable.Keys];

    public static TheoryData<string> Analyses =>
        [
            .. from method in new[] { "default", "combined", "readout", "separate", "pauli Averaged", "pauli Input" }
            from result in new[] { "observables", "marginals" }
            select $"{method}, {result}",
            "preparation",
            "readout errors",
            "bounds",
            "bayes",
            "detector",
            "tomography",
        ];

    [Theory]
    [MemberData(nameof(Devices))]
    public void Intervals_cover_the_truth_on_each_device(string device) =>
        AssertHonest(device, [.. ByDevice.Value[device].Select(claim => (device, claim))]);

    [Theory]
    [MemberData(nameof(Analyses))]
    public void Intervals_cover_the_truth_in_each_analysis(string analysis)
    {
        var all = ByDevice.Value.SelectMany(device => device.Value.Select(claim => (device.Key, claim)));
        AssertHonest(analysis, [.. all.Where(each => each.claim.Analysis == analysis)]);
    }

    private static string[] CausesOn(string device) =>
        Uncorrectable.TryGetValue(device, out var flawed) ? [flawed.Cause] : [];

    /// <summary>Noisy gates are judged with no allowance for drift, which would hide what they do.</summary>
    private static Claim[] ClaimsOn(string name, Flaws flaws, int seed)
    {
        var device = new PlantedDevice(flaws);
        var workload = new Workload(device) { Drift = NoisyGates.ContainsKey(name) ? 0 : null };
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

    private void AssertHonest(string name, (string Device, Claim Claim)[] claims)
    {
        Assert.NotEmpty(claims);
        var misses = Array.FindAll(claims, each => !each.Claim.IsHonest(CausesOn(each.Device)));
        var covered = (double)claims.Count(each => each.Claim.Covers) / claims.Length;
        var honest = 1 - (double)misses.Length / claims.Length;
        var summary = $"{name}: {covered:P1} of {claims.Length} intervals cover, and {honest:P1} do or name the cause";
        output.WriteLine(summary);

        var counted = misses.CountBy(each => (each.Device, each.Claim.Analysis));
        Assert.True(honest >= LeastCoverage, $"{summary}. Misses: {string.Join(", ", counted)}");
    }
}
