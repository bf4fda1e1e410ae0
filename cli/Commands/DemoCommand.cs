using System.CommandLine;
using SpamPipeline.Cli.Views;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Simulation;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Cli.Commands;

/// <summary>The whole product on the seven-qubit simulated device.</summary>
internal static class DemoCommand
{
    private const string Name = "demo";
    private const long SweepShots = 600_000;
    private const long CircuitShots = 640_000;
    private const double Angle = Math.PI / 5;
    private static readonly int[] Chain = [0, 1, 3, 5];

    public static Command Create(CommandFactory commands) =>
        commands.Command("demo", "Sweep a simulated device and mitigate a circuit with the result.", [], async run =>
        {
            var device = await run.Service<Demo>().PrepareAsync(Name);
            run.Terminal.Note(
                $"Sweeping a simulated ibm_nairobi with the errors of Yu and Wei's Table 1, at {SweepShots:N0} shots a setting."
            );
            var sweep = await run.Service<SweepStarter>()
                .StartAsync(Name, new SweepSettings { Shots = SweepShots, Seed = 1 });
            var report = await SweepWatcher.RunAsync(run, sweep.Id);
            var calibration = await run.Service<CalibrationStore>()
                .GetAsync(Name, report.CalibrationId ?? throw new InvalidDataException(report.Error));
            var truth = device.Simulator!.ByQubit(device.QubitCount);
            var infidelities = Benchmark(device, calibration);
            run.Terminal.Note($"Tripling qubit {Demo.DriftingQubit}'s readout errors, and sweeping again.");
            await SweepWatcher.RunAsync(run, (await run.Service<Demo>().DriftAsync(device)).Id);
            var alerts = (await run.Service<AlertStore>().ListAsync(Name, new Paging(), AlertStatus.Open)).Items;
            run.Print(
                new
                {
                    sweep = report,
                    calibration,
                    truth,
                    infidelities,
                    alerts,
                },
                (terminal, _) =>
                {
                    terminal.Line("Preparation and readout errors, measured apart, beside the simulator's truth:");
                    terminal.Table(
                        ["qubit", "preparation", "truth", "readout 0", "truth", "readout 1", "truth"],
                        calibration.Qubits.Zip(truth, (qubit, noise) =>
                            new[]
                            {
                                $"{qubit.Qubit}",
                                PipelineViews.Estimate(qubit.Preparation),
                                $"{noise.Preparation:F4}",
                                PipelineViews.Estimate(qubit.Readout0),
                                $"{noise.Readout0:F4}",
                                PipelineViews.Estimate(qubit.Readout1),
                                $"{noise.Readout1:F4}",
                            }
                        )
                    );
                    terminal.Line(
                        $"Yu and Wei's benchmark circuit on qubits {string.Join(", ", Chain)}, against the same gates with no SPAM error:"
                    );
                    terminal.Table(
                        ["mitigation", "infidelity"],
                        infidelities.Select(row => new[] { row.Key, $"{row.Value:F6}" })
                    );
                    terminal.Line($"Then qubit {Demo.DriftingQubit} drifted, and the next sweep raised an alert:");
                    PipelineViews.Alerts(terminal, alerts);
                    terminal.Line();
                    terminal.Line("Try next (in a checkout, spam is 'dotnet run --project cli --'):");
                    terminal.Line($"  spam calibration show {Name}");
                    terminal.Line($"  spam mitigate examples/counts.json --device {Name} --qubits 3,5 --observable ZZ");
                    terminal.Line(
                        "  spam device add lab examples/lab.json    a device of your own; see docs/own-device.md"
                    );
                    terminal.Line("  spam serve                               the dashboard and the HTTP API");
                }
            );
        });

    private static Dictionary<string, double> Benchmark(Device device, Calibration calibration)
    {
        var (gates, simulator, random) = (new NativeGates(device), new Simulator(device), Seeds.Stream(1, Name));
        Counts Run(params int[] flipped) =>
            simulator.Run(BenchmarkCircuit.Build(gates, Chain, Angle, flipped), CircuitShots, random);
        var ideal = new Simulator(device with { Simulator = device.Simulator! with { Qubits = [] } }).Probabilities(
            BenchmarkCircuit.Build(gates, Chain, Angle)
        );
        var (raw, mitigator) = (Run(), new Mitigator(calibration));
        double Infidelity(MitigationOptions options)
        {
            var result = mitigator.Mitigate(raw, Chain, options);
            return BenchmarkCircuit.Infidelity(
                ideal,
                result
                    .QuasiProbabilities.Keys.Order(StringComparer.Ordinal)
                    .Select(key => result.Probabilities.GetValueOrDefault(key))
            );
        }

        return new()
        {
            ["raw"] = BenchmarkCircuit.Infidelity(ideal, raw.Outcomes.ToDense().Select(count => count / CircuitShots)),
            ["combined"] = Infidelity(new MitigationOptions()),
            ["separate"] = Infidelity(
                new MitigationOptions { Flipped = [.. Chain.Select(qubit => new FlippedCounts([qubit], Run(qubit)))] }
            ),
        };
    }
}
