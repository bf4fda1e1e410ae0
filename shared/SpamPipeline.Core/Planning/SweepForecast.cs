namespace SpamPipeline.Core.Planning;

/// <summary>The standard errors that a protocol is expected to give, over the qubits that it measures.</summary>
/// <param name="Of">The quantity: preparation, or spam for the larger of the combined errors' error bars.</param>
/// <param name="Median">That of the median qubit.</param>
/// <param name="Worst">That of the worst.</param>
/// <param name="GateNoise">What the CNOT adds to each side of the median qubit's interval, whatever the shots.</param>
internal sealed record ExpectedPrecision(string Of, double Median, double Worst, double? GateNoise = null);

/// <summary>What a sweep's shots are expected to buy.</summary>
/// <param name="Precision">By protocol, for those whose errors can be told in advance.</param>
/// <param name="QubitsMissingPrecision">
/// If a precision was asked for, the qubits whose δ_SP will have a larger standard error, or will not be measured.
/// </param>
/// <param name="Warnings">Why the sweep is smaller than was asked for.</param>
internal sealed record SweepForecast(
    IReadOnlyDictionary<string, ExpectedPrecision> Precision,
    IReadOnlyList<int>? QubitsMissingPrecision = null,
    IReadOnlyList<Warning>? Warnings = null
);
