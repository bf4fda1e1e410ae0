using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>The noise that a sweep's estimates will have, going by the last calibration or else the device.</summary>
internal sealed class NoiseOutlook(Device device, Calibration? latest)
{
    /// <summary>A worse gate counts as broken, so more shots would not help it.</summary>
    private const double LeastFidelity = 0.5;

    /// <summary>What a two-qubit gate's depolarizing error takes from a contrast, for each unit of it.</summary>
    private const double ContrastLossPerError = 16.0 / 15;

    private readonly Dictionary<int, QubitCalibration> _qubits = (latest?.Qubits ?? [])
        .Where(qubit => qubit is { Spam0: not null, Spam1: not null })
        .ToDictionary(qubit => qubit.Qubit);

    private readonly Dictionary<Edge, double> _gateErrors = (latest?.Couplers ?? [])
        .Where(coupler => coupler.Error is not null)
        .ToDictionary(coupler => coupler.Edge, coupler => coupler.Error!.Value);

    public ExpectedErrors Errors { get; } = new(device, latest);

    public bool IsCalibrated(int qubit) => _qubits.ContainsKey(qubit);

    public ExpectedQubit Qubit(int qubit) =>
        _qubits.TryGetValue(qubit, out var measured)
            ? ExpectedQubit.Measured(measured)
            : ExpectedQubit.Reported(Errors.Readout(qubit));

    public SeparateVariance Variance(int qubit, Edge pair, PreparationEstimator estimator) =>
        SeparateVariance.Of(Qubit(qubit), Qubit(pair.Other(qubit)).Spam, Fidelity(pair), estimator);

    /// <summary>Half the width of the decay interval, which no number of shots narrows.</summary>
    public double GateNoise(Edge pair) => (1 - Fidelity(pair)) / 2;

    /// <summary>A measured error comes first, since it includes the twirling gates.</summary>
    private double Fidelity(Edge pair)
    {
        var error = _gateErrors.TryGetValue(pair, out var measured) ? measured : Errors.Gate(pair);
        return Math.Max(LeastFidelity, 1 - ContrastLossPerError * error);
    }
}
