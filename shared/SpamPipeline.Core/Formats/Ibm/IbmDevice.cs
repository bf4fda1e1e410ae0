using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>Devices made from IBM's configuration and properties.</summary>
internal static class IbmDevice
{
    /// <summary>
    /// Without an init_error, a twin books this share of the largest possible δ_SP as preparation error.
    /// </summary>
    private const double PreparationShare = 0.4;

    /// <summary>Process infidelity is (d + 1) / d times the average gate error that IBM reports; here d = 4.</summary>
    private const double TwoQubitInfidelityPerError = 1.25;

    /// <summary>At this probability of a Pauli error, two qubits are fully mixed.</summary>
    private const double MostTwoQubitDepolarizing = 15.0 / 16;

    private const double NanosecondsPerMicrosecond = 1000;

    public static Device Layout(IbmConfiguration configuration, IbmProperties properties)
    {
        Require.That(
            properties.Qubits.Length == configuration.QubitCount,
            $"The configuration has {configuration.QubitCount} qubits and the properties {properties.Qubits.Length}; "
                + $"give the two files of one machine."
        );
        var device = new Device
        {
            QubitCount = configuration.QubitCount,
            Couplings = configuration.CouplingMap ?? [],
            TwoQubitGate = configuration.Gates()[0],
            RepetitionDelay = configuration.RepetitionDelay,
            MidCircuitMeasure = HasOwnRead(configuration, properties) ? IbmConfiguration.MidCircuitMeasure : null,
        };
        device.CheckLayout();
        device = device with { CouplingGates = MixedGates(device, configuration.Gates(), properties) };
        var gates = TwoQubitGates(device, properties);
        var qubits = Enumerable.Range(0, device.QubitCount);
        int[] uncalibrated = [.. qubits.Where(properties.UncalibratedByQubit().GetValueOrDefault)];
        return device with
        {
            UncalibratedQubits = uncalibrated.Length == 0 ? null : uncalibrated,
            BrokenQubits = [.. qubits.Where(qubit => !properties.Qubits[qubit].Operational())],
            BrokenCouplings = [.. device.Couplings.Where(pair => IsBroken(gates[Edge.Of(pair)])).DistinctBy(Edge.Of)],
            ReadoutErrors = [.. properties.Qubits.Select(MeanReadoutError)],
            CouplingErrors = [.. device.Couplings.Select(pair => WorstError(gates[Edge.Of(pair)]))],
            Durations = IbmDurations.Of(properties, gates.SelectMany(coupler => coupler)),
        };
    }

    /// <summary>
    /// A simulated copy: relaxation over each gate's length, and depolarizing noise for the rest of its reported error.
    /// </summary>
    public static Device Twin(IbmConfiguration configuration, IbmProperties properties)
    {
        var device = Layout(configuration, properties);
        var pulses = properties.GatesNamed("sx", qubits: 1).ToLookup(gate => gate.Qubits[0]);
        var qubits = properties
            .Qubits.Select((values, qubit) => Qubit(qubit, values, pulses[qubit].FirstOrDefault()))
            .ToArray();
        var gates = TwoQubitGates(device, properties);
        var couplers = device
            .Couplings.DistinctBy(Edge.Of)
            .SelectMany(pair => gates[Edge.Of(pair)].Take(1))
            .Select(gate => Coupler(gate, qubits));
        return device with
        {
            Simulator = new NoiseModel { Qubits = qubits, Couplers = [.. couplers] },
        };
    }

    private static bool HasOwnRead(IbmConfiguration configuration, IbmProperties properties) =>
        configuration.Instructions?.Contains(IbmConfiguration.MidCircuitMeasure) is true
        || properties.GatesNamed(IbmConfiguration.MidCircuitMeasure, qubits: 1).Any();

    private static bool IsBroken(IEnumerable<IbmGate> gates) => gates.Any(gate => gate.Broken);

    private static double WorstError(IEnumerable<IbmGate> gates) => Math.Min(1, gates.Max(gate => gate.Error) ?? 0);

    private static double MeanReadoutError(IbmValue[] qubit) => qubit.Spam() is { } spam ? (1 - spam.Contrast) / 2 : 0;

    private static CouplerNoise Coupler(IbmGate gate, QubitNoise[] qubits)
    {
        var time = Nanoseconds(gate);
        var relaxation = gate.Qubits.Sum(qubit => RelaxationError(qubits[qubit], time));
        var infidelity = TwoQubitInfidelityPerError * (gate.Error ?? 0);
        return new CouplerNoise
        {
            Qubits = gate.Qubits,
            GateTime = time,
            Depolarizing = Math.Clamp(infidelity - relaxation, 0, MostTwoQubitDepolarizing),
        };
    }

    /// <summary>What is left of a departure from the thermal state after a wait; null if that is unknown.</summary>
    private static double? Decay(double? microseconds, double? t1) =>
        microseconds >= 0 && t1 > 0 ? Math.Exp(-microseconds.Value / t1.Value) : null;

    private static QubitNoise Qubit(int qubit, IbmValue[] values, IbmGate? pulse)
    {
        var spam = values.Spam() ?? default;
        var preparation = spam.Contrast > 0 ? Preparation(values.InitError()?.Value, spam.LargestPreparationError) : 0;
        var readout = spam.Without(preparation);
        var t1 = values.Find("T1")?.Microseconds;
        var t2 = values.Find("T2")?.Microseconds;
        var longestT2 = 2 * t1;
        var settled = 1 - Decay(values.Find("readout_length")?.Microseconds, t1);
        var noise = new QubitNoise
        {
            Qubit = qubit,
            Preparation = preparation,
            Readout0 = readout.Error0,
            Readout1 = readout.Error1,
            T1 = t1,
            T2 = t2 > longestT2 ? longestT2 : t2,
            GateTime = Nanoseconds(pulse),
            ReadExcitation = settled * preparation,
            ReadRelaxation = settled * (1 - preparation),
        };

        // Depolarizing of strength p gives an average gate error of p / 2, and a Pauli error with probability 3p / 4.
        var reportedStrength = 2 * MeasuredError(pulse);
        var relaxationStrength = RelaxationError(noise, noise.GateTime) * 4 / 3;
        return noise with { Depolarizing = Math.Clamp(reportedStrength - relaxationStrength, 0, 1) };
    }

    private static double Preparation(double? initError, double largest) =>
        ReportedPreparation.IsUsable(initError) ? Math.Min(initError!.Value, largest) : PreparationShare * largest;

    /// <summary>A failed benchmark measured nothing, and the readout errors already hold what the pulse does.</summary>
    private static double MeasuredError(IbmGate? pulse) => pulse is { Broken: false, Error: { } error } ? error : 0;

    /// <summary>The probability of a Pauli error from relaxation alone.</summary>
    private static double RelaxationError(QubitNoise qubit, double nanoseconds) =>
        1 - qubit.Relaxation(nanoseconds).Trace() / 4;

    private static double Nanoseconds(IbmGate? gate)
    {
        var microseconds = gate?.Parameters.Find("gate_length")?.Microseconds ?? 0;
        return NanosecondsPerMicrosecond * microseconds;
    }

    /// <summary>Each coupling's gate as the properties list it; null if all have the preferred one.</summary>
    private static TwoQubitGate[]? MixedGates(Device device, TwoQubitGate[] basis, IbmProperties properties)
    {
        var listed = basis
            .SelectMany(kind => GatesOf(kind, properties).Select(gate => (Kind: kind, Gate: gate)))
            .OrderBy(each => each.Gate.Broken)
            .ToLookup(each => (each.Gate.Qubits[0], each.Gate.Qubits[1]), each => each.Kind);
        TwoQubitGate KindOf(int[] pair) =>
            listed[(pair[0], pair[1])].Concat(listed[(pair[1], pair[0])]).FirstOrDefault(basis[0]);

        var kinds = device.Couplings.Select(KindOf).ToArray();
        return kinds.All(kind => kind == basis[0]) ? null : kinds;
    }

    private static ILookup<Edge, IbmGate> TwoQubitGates(Device device, IbmProperties properties)
    {
        var used = device.Couplings.Select((pair, index) => (Edge.Of(pair), device.GateOf(index))).ToHashSet();
        return Enum.GetValues<TwoQubitGate>()
            .SelectMany(kind => GatesOf(kind, properties).Where(gate => used.Contains((Edge.Of(gate.Qubits), kind))))
            .ToLookup(gate => Edge.Of(gate.Qubits));
    }

    private static IEnumerable<IbmGate> GatesOf(TwoQubitGate kind, IbmProperties properties) =>
        properties.GatesNamed(OpenQasm.Name(Operation.GateFor(kind)), qubits: 2);
}
