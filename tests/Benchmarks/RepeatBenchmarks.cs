using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Benchmarks;

/// <summary>The fit of a repeat sweep of 156 qubits, beside that of the readout sweep that it replaces.</summary>
public class RepeatBenchmarks
{
    private readonly Func<Calibration> _readout = FitOf("readout");
    private readonly Func<Calibration> _repeat = FitOf("repeat");

    /// <summary>A user's first fit also pays for compiling the code.</summary>
    public static int RunCold()
    {
        var fit = FitOf("repeat");
        var clock = Stopwatch.StartNew();
        var qubits = fit().Qubits.Count;
        Console.WriteLine($"The first fit of {qubits} qubits took {clock.ElapsedMilliseconds} ms; the target is 1 s.");
        return clock.Elapsed < TimeSpan.FromSeconds(1) ? 0 : 1;
    }

    [Benchmark(Baseline = true)]
    public Calibration Readout() => _readout();

    [Benchmark]
    public Calibration Repeat() => _repeat();

    private static Func<Calibration> FitOf(string protocol)
    {
        var device = BuiltInDevices.HeavyHex();
        var settings = new SweepSettings { Protocols = [protocol], Seed = 1 };
        var groups = SweepPlanner.Plan(device, settings, latest: null);
        var gates = new NativeGates(device);
        var simulator = new Simulator(device);
        var random = new Random(1);

        Observation Observe(GroupCircuit run) =>
            new(run.Setting, run.Ideal, simulator.Run(run.Circuit, run.Shots, random));
        var counts = groups
            .Select(group => ProtocolCatalog.Circuits(group.Context(gates, settings)).Select(Observe).ToList())
            .ToList();
        return () => SweepAssembly.Fit(device, settings, groups, (group, _) => counts[group], measuredAt: default);
    }
}
