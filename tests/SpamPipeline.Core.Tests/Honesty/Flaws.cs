using SpamPipeline.Core.Devices.Noise;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>The ways in which a planted pair departs from perfect gates and independent, steady errors.</summary>
internal sealed record Flaws
{
    public TwoQubitGate Gate { get; init; } = TwoQubitGate.Cz;

    public CouplerNoise Coupler { get; init; } = new() { Depolarizing = 0.004 };

    public QubitNoise Pulses { get; init; } = new();

    /// <summary>The extra readout error when the two qubits' states differ.</summary>
    public double Crosstalk { get; init; }

    public double JointPreparationFlip { get; init; }

    public double JointReadoutFlip { get; init; }

    /// <summary>How far both readout errors rise, steadily, from a sweep's first circuit to its last.</summary>
    public double Drift { get; init; }

    public static Flaws Dephasing(double chance) =>
        new()
        {
            Coupler = PauliErrors(
                ("ZI", chance * (1 - chance)),
                ("IZ", chance * (1 - chance)),
                ("ZZ", chance * chance)
            ),
        };

    public static CouplerNoise PauliErrors(params (string Pauli, double Chance)[] errors) =>
        new() { Pauli = errors.ToDictionary() };
}
