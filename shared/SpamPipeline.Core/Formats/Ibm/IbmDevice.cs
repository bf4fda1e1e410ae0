using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>Devices made from IBM's configuration and properties.</summary>
internal static class IbmDevice
{
    /// <summary>IBM reports combined errors only. A twin books this share of the largest possible δ_SP as preparation error.</summary>
    private const double PreparationShare = 0.4;

    public static Device Layout(IbmConfiguration configuration, IbmProperties properties)
    {
        Require.That(
            properties.Qubits.Length == configuration.QubitCount,
            $"The configuration has {configuration.QubitCount} qubits and the properties {properties.Qubits.Length}; give the two files of one machine."
        );
        var device = new Device
        {
            QubitCount = configuration.QubitCount,
            Couplings = configuration.CouplingMap ?? [],
            TwoQubitGate = configuration.Gate(),
            RepetitionDelay = configuration.RepetitionDelay,
        };
        device.CheckLayout();
        var gates = TwoQubitGates(device, properties);
        return device with
        {
            BrokenQubits =
            [
                .. Enumerable.Range(0, device.QubitCount).Where(qubit => !properties.Qubits[qubit].Operational()),
            ],
            BrokenCouplings =
            [
                .. device.Couplings.Where(pair => gates[Edge.Of(pair)].Any(gate => gate.Broken)).DistinctBy(Edge.Of),
            ],
            ReadoutErrors = [.. properties.Qubits.Select(qubit => (1 - qubit.Spam()?.Contrast) / 2 ?? 0)],
            CouplingErrors =
            [
                .. device.Couplings.Select(pair => Math.Min(1, gates[Edge.Of(pair)].Max(gate => gate.Error) ?? 0)),
            ],
        };
    }

    /// <summary>A simulated copy: relaxation over each gate's length, and depolarizing noise for the rest of its reported error.</summary>
    public static Device Twin(IbmConfiguration configuration, IbmProperties properties)
    {
        var device = Layout(configuration, properties);
        var pulses = properties.GatesNamed("sx", 1).ToLookup(gate => gate.Qubits[0]);
        var qubits = properties
            .Qubits.Select((values, qubit) => Qubit(qubit, values, pulses[qubit].FirstOrDefault()))
            .ToArray();
        var gates = TwoQubitGates(device, properties);
        var couplers = device
            .Couplings.DistinctBy(Edge.Of)
            .SelectMany(pair => gates[Edge.Of(pair)].Take(1))
            .Select(gate =>
            {
                var time = Nanoseconds(gate);
                var relaxation = gate.Qubits.Sum(qubit => RelaxationError(qubits[qubit], time));
                var depolarizing = Math.Clamp(1.25 * (gate.Error ?? 0) - relaxation, 0, 15.0 / 16);
                return new CouplerNoise
                {
                    Qubits = gate.Qubits,
                    GateTime = time,
                    Depolarizing = depolarizing,
                };
            });
        return device with
        {
            Simulator = new NoiseModel { Qubits = qubits, Couplers = [.. couplers] },
        };
    }

    private static QubitNoise Qubit(int qubit, IbmValue[] values, IbmGate? pulse)
    {
        var spam = values.Spam() ?? default;
        var preparation = spam.Contrast > 0 ? PreparationShare * spam.LargestPreparationError : 0;
        var readout = spam.Without(preparation);
        var (t1, t2) = (values.Find("T1")?.Microseconds, values.Find("T2")?.Microseconds);
        var noise = new QubitNoise
        {
            Qubit = qubit,
            Preparation = preparation,
            Readout0 = readout.Error0,
            Readout1 = readout.Error1,
            T1 = t1,
            T2 = t2 > 2 * t1 ? 2 * t1 : t2,
            GateTime = Nanoseconds(pulse),
        };
        return noise with
        {
            Depolarizing = Math.Clamp(2 * (pulse?.Error ?? 0) - RelaxationError(noise, noise.GateTime) * 4 / 3, 0, 1),
        };
    }

    /// <summary>The probability of a Pauli error from relaxation alone.</summary>
    private static double RelaxationError(QubitNoise qubit, double nanoseconds) =>
        1 - qubit.Relaxation(nanoseconds).Trace() / 4;

    private static double Nanoseconds(IbmGate? gate) => 1000 * gate?.Parameters.Find("gate_length")?.Microseconds ?? 0;

    private static ILookup<Edge, IbmGate> TwoQubitGates(Device device, IbmProperties properties) =>
        properties
            .GatesNamed(OpenQasm.Name(Operation.GateFor(device.TwoQubitGate!.Value)), 2)
            .ToLookup(gate => Edge.Of(gate.Qubits));
}
