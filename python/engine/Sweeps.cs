using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Formats;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Simulation;

namespace SpamPipeline.Engine;

/// <summary>A native instruction, for building a circuit in another SDK. Only rz has an angle.</summary>
internal sealed record Instruction(string Name, int[] Qubits, double? Angle);

/// <summary>
/// All that comes before a circuit's measurements, the bits that are read straight after an X, and the device's own
/// instruction for the reads, if they use one.
/// </summary>
internal sealed record CircuitGates(Instruction[] Gates, int[] BitsAfterFlips, string? ReadWith);

internal sealed record SimulatedCircuit(string Qasm, long Shots);

internal sealed record SimulationRequest(IReadOnlyList<SimulatedCircuit> Circuits, long Seed);

/// <summary>Each circuit's shots, and how many circuits a backend takes in one job.</summary>
internal sealed record PackingRequest(IReadOnlyList<long> Shots, int MostCircuits);

/// <summary>Sweeps whose circuits Python runs.</summary>
internal static class Sweeps
{
    /// <summary>Takes the settings. An earlier calibration is attached, and then the device's files.</summary>
    public static IReadOnlyList<byte[]> Plan(Call call)
    {
        var device = DeviceDescription.Read(call.Attachments.From(1));
        var plan = PortableSweep.Plan(device, call.Read<SweepSettings>(), Earlier(call), DateTimeOffset.UtcNow);
        return Call.Reply(
            plan with
            {
                Cost = plan.Cost.At(device.UsdPerSecond),
                DeviceName = device.Name is "" ? null : device.Name,
            }
        );
    }

    /// <summary>Checks the saved plan that is the request, and gives it back as plain JSON.</summary>
    public static IReadOnlyList<byte[]> ReadPlan(Call call) => Call.Reply(PortablePlan.Read(call.Request));

    /// <summary>Takes the counts. An earlier calibration is attached, and then the plan.</summary>
    public static IReadOnlyList<byte[]> Fit(Call call)
    {
        var plan = PortablePlan.Read(call.Attachments[1]);
        return Call.Reply(call.Read<FitRequest>().Run(plan, Earlier(call), DateTimeOffset.UtcNow));
    }

    /// <summary>Gives each job's circuits by their places, packed as a plan's price assumes.</summary>
    public static IReadOnlyList<byte[]> PackJobs(Call call)
    {
        var request = call.Read<PackingRequest>();
        Require.That(
            request.MostCircuits > 0 && request.Shots.All(shots => shots > 0),
            "Shots and a job's circuits must be positive."
        );
        var circuits = request.Shots.Select((shots, place) => new PackedCircuit("", shots, [new PackedPart(0, place)]));
        var limits = JobLimits.OfRunners with { MostCircuits = request.MostCircuits };
        var jobs = Packing.Jobs([.. circuits], limits, Tariff.Usual(new Device()));
        return Call.Reply(jobs.Select(job => job.Select(circuit => circuit.Parts[0].Circuit).ToArray()).ToArray());
    }

    /// <summary>Takes a circuit's OpenQASM, and gives its gates.</summary>
    public static IReadOnlyList<byte[]> Gates(Call call)
    {
        var circuit = OpenQasm.ReadUnchanged(call.Read<string>());
        return Call.Reply(
            new CircuitGates(
                [.. circuit.Operations.Select(Describe)],
                [.. circuit.BitsAfterFlips().Order()],
                circuit.ReadWith
            )
        );
    }

    /// <summary>Runs circuits under the noise of the device whose files are attached.</summary>
    public static IReadOnlyList<byte[]> Simulate(Call call)
    {
        var request = call.Read<SimulationRequest>();
        Require.NoNulls(request.Circuits, "circuits");
        var device = DeviceDescription.Read(call.Attachments, withNoise: true);
        var noisy = device with { Simulator = device.Simulator ?? BuiltInDevices.TypicalNoise };
        var simulator = new Simulator(SimulatedDrift.Apply(noisy, DateTimeOffset.UtcNow, request.Seed));
        var random = Seeds.Stream(request.Seed, "sweep");

        Counts Run(SimulatedCircuit asked)
        {
            Require.That(
                asked.Shots is >= 1 and <= SweepSettings.MostShots,
                $"shots is {asked.Shots}; give 1 to {SweepSettings.MostShots:N0}."
            );
            var circuit = OpenQasm.ReadUnchanged(asked.Qasm);
            var used = circuit.Operations.SelectMany(operation => Describe(operation).Qubits).Concat(circuit.Measured);
            foreach (var qubit in used)
                device.CheckQubit(qubit);
            return simulator.Run(circuit, asked.Shots, random);
        }

        return Call.Reply(request.Circuits.Select(asked => Run(asked).ToDictionary()).ToList());
    }

    /// <summary>An empty first attachment stands for none.</summary>
    private static Calibration? Earlier(Call call) =>
        call.Attachments[0].IsEmpty ? null : Require.Within("earlier", () => CalibrationFile.Read(call.Attachments[0]));

    private static Instruction Describe(Core.Circuits.Operation operation)
    {
        var hasSecond = operation.Second != Core.Circuits.Operation.NoQubit;
        int[] qubits = hasSecond ? [operation.First, operation.Second] : [operation.First];
        return new Instruction(
            OpenQasm.Name(operation.Gate),
            qubits,
            operation.Gate == Gate.Rz ? operation.Angle : null
        );
    }
}
