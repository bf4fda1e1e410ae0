namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>The four numbers that Landa et al.'s six circuits fix (Eq. 33), in one way of running them.</summary>
/// <param name="Spam0">P(read 1 | asked for 0).</param>
/// <param name="Spam1">P(read 0 | asked for 1).</param>
/// <param name="TiltX">x₀ / z₀ of the initial Bloch vector; null if the contrast is lost in noise.</param>
/// <param name="TiltY">y₀ / z₀, likewise.</param>
internal sealed record ModeEstimates(Estimate Spam0, Estimate Spam1, Estimate? TiltX = null, Estimate? TiltY = null);

/// <summary>One qubit measured in three ways (Landa et al., Sec. III A). Their shot noise is independent.</summary>
internal sealed record ParallelEstimates : QubitResult
{
    /// <summary>With all the sweep's qubits at once.</summary>
    public required ModeEstimates Together { get; init; }

    /// <summary>With the rest of its batch, in which no two qubits are coupled.</summary>
    public required ModeEstimates Grouped { get; init; }

    /// <summary>With no other qubit driven or measured.</summary>
    public required ModeEstimates Alone { get; init; }

    /// <summary>The chance that the three ways differ so much, if the other qubits do not matter.</summary>
    public required double AgreementProbability { get; init; }

    /// <summary>The chance that the two passes through the circuits differ so much, if nothing drifted.</summary>
    public required double SteadyProbability { get; init; }
}
