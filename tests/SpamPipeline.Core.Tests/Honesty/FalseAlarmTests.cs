using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Healthy devices, after a sweep and again after a later readout sweep that finds nothing changed.</summary>
public class FalseAlarmTests(ITestOutputHelper output)
{
    private const double MostWarnedShare = 0.02;

    /// <summary>These tell of too few shots or a noisy qubit, and claim nothing about the model.</summary>
    private static readonly string[] OfNoise = ["tooFewShots", "uselessVariance", "poorQubit"];

    private static readonly PlantedDevice Pair = new(new Flaws { Pulses = new QubitNoise { Depolarizing = 2e-4 } });

    private static readonly Lazy<WideDevice> Wide = new(() => new WideDevice(BuiltInDevices.HeavyHex()));

    [Theory]
    [InlineData(256)]
    [InlineData(16_384)]
    [InlineData(262_144)]
    public void Two_healthy_qubits_seldom_warn(int shots)
    {
        string[] sweeps = ["separate", "bounds", "separate+bayes", "detector+group", "separate+pauli"];
        var device = Pair;
        var condition = new Condition(0.003, 0.008, 0.02);
        var workload = new Workload(device, shots);
        var tomography = new BellTomography(device, shots);
        var random = new Random(shots);
        var alarms = new Alarms();
        for (var run = 0; run < 30; run++)
        {
            var fresh = device.Sweep(sweeps[run % sweeps.Length], condition, random.Next(), shots: shots);
            var later = device.Sweep("readout", condition, random.Next(), hour: 1, shots: shots);
            foreach (var calibration in new[] { History.Joined(fresh), History.Joined(fresh, later) })
            {
                alarms.OfCalibrations.Add(calibration.Warnings ?? []);
                var history = new History(calibration, [condition]);
                alarms.OfReplies.AddRange(workload.Warnings(history, random));
                alarms.OfReplies.Add(tomography.Fidelity(history, random).Warnings);
            }
        }

        AssertRare(alarms, $"2 qubits, {shots} shots");
    }

    [Theory]
    [InlineData(256)]
    [InlineData(16_384)]
    [Slow("draws many seeds")]
    public void A_healthy_device_of_156_qubits_seldom_warns(int shots)
    {
        var device = Wide.Value;
        var random = new Random(shots);
        var alarms = new Alarms();
        for (var run = 0; run < 10; run++)
        {
            var fresh = device.Separate.Run(random.Next(), PlantedDevice.Start, shots: shots);
            var later = device.Readout.Run(random.Next(), PlantedDevice.Start.AddHours(1), shots: shots);
            foreach (var calibration in new[] { History.Joined(fresh), History.Joined(fresh, later) })
            {
                alarms.OfCalibrations.Add(calibration.Warnings ?? []);
                alarms.OfReplies.AddRange(device.Replies(calibration, random).Select(reply => reply.Warnings));
            }
        }

        AssertRare(alarms, $"156 qubits, {shots} shots");
    }

    private void AssertRare(Alarms alarms, string name)
    {
        AssertRare(alarms.OfCalibrations, $"{name}, calibrations");
        AssertRare(alarms.OfReplies, $"{name}, replies");
    }

    private void AssertRare(List<IReadOnlyList<Warning>> results, string name)
    {
        var firstAlarms = results
            .Select(warnings => warnings.FirstOrDefault(warning => !OfNoise.Contains(warning.Code)))
            .OfType<Warning>()
            .ToList();
        var codes = string.Join(", ", firstAlarms.CountBy(warning => warning.Code));
        var summary = $"{name}: {firstAlarms.Count} of {results.Count} warn {codes}";
        output.WriteLine(summary);
        Assert.True(firstAlarms.Count < MostWarnedShare * results.Count, summary);
    }

    private sealed class Alarms
    {
        public List<IReadOnlyList<Warning>> OfCalibrations { get; } = [];

        public List<IReadOnlyList<Warning>> OfReplies { get; } = [];
    }

    private sealed class WideDevice(Device device)
    {
        private const int Shots = 500;

        /// <summary>Each qubit's chance of reading 1 when left alone.</summary>
        private readonly double[] _errors = Array.ConvertAll(device.Simulator!.ByQubit(device.QubitCount), noise =>
            (1 - noise.Preparation) * noise.Readout0 + noise.Preparation * (1 - noise.Readout1)
        );

        public RecordedSweep Separate { get; } = new(device, new SweepSettings { Seed = 1 });

        public RecordedSweep Readout { get; } = new(device, new SweepSettings { Protocols = ["readout"], Seed = 1 });

        /// <summary>All zeros puts every value at the edge of its range, where a false alarm is likeliest.</summary>
        public IEnumerable<MitigationResult> Replies(Calibration calibration, Random random)
        {
            int[] qubits = [.. Enumerable.Range(0, device.QubitCount)];
            Observable ZOn(int place) => Observable.Parse("Z".PadLeft(place + 1, 'I').PadRight(qubits.Length, 'I'));
            var options = new MitigationOptions
            {
                Observables = [.. qubits.Select(ZOn)],
                Marginals =
                [
                    [0, 1],
                    [70, 71, 72],
                ],
            };
            var mitigator = new Mitigator(calibration);
            var counts = Ghz.Zeros(_errors, Shots, random);
            yield return mitigator.Mitigate(counts, qubits, options);
            yield return mitigator.Mitigate(counts, qubits, options with { Method = MitigationMethod.Readout });
        }
    }
}
