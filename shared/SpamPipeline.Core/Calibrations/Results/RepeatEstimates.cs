namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>What reading a qubit several times in a row found (Khan, Norris and Viola).</summary>
internal sealed record RepeatEstimates : QubitResult
{
    /// <summary>How many times each shot read the qubit.</summary>
    public required int Reads { get; init; }

    /// <summary>δ_SP. Its 95% interval holds the shot noise and the first read's own back-action.</summary>
    public required Estimate Preparation { get; init; }

    /// <summary>
    /// The share of shots that start leaked: in a state that reads 1 and ignores an X. Null if no X acted between the
    /// reads. Such starts then count as wrong ones, and δ_SP's interval reaches down to 0.
    /// </summary>
    public Estimate? Leaked { get; init; }

    /// <summary>The least δ_SP that excitation and leaked starts can leave, apart from shot noise.</summary>
    public required double Least { get; init; }

    /// <summary>δ_SP if the first read did all its relaxing before it looked, apart from shot noise.</summary>
    public required double Most { get; init; }

    /// <summary>P(read 1 | 0 when the read looks).</summary>
    public required Estimate Readout0 { get; init; }

    /// <summary>P(read 0 | 1 when the read looks).</summary>
    public required Estimate Readout1 { get; init; }

    /// <summary>The probability of going from 0 to 1 between two reads.</summary>
    public required Estimate Excitation { get; init; }

    /// <summary>The probability of going from 1 to 0 between two reads.</summary>
    public required Estimate Relaxation { get; init; }

    /// <summary>The chance of so poor a fit if the model is right.</summary>
    public required double FitProbability { get; init; }

    /// <summary>False if the patterns contradict the model, as reads that leak or that remember do.</summary>
    public required bool Fits { get; init; }

    /// <summary>The covariance of (spam0, spam1, this preparation) in the sweep that measured it.</summary>
    public double[][]? Covariance { get; init; }
}
