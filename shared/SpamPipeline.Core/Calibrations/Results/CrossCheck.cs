namespace SpamPipeline.Core.Calibrations.Results;

/// <summary>A way to measure δ_SP, named as its protocol is.</summary>
internal enum PreparationMethod
{
    /// <summary>CNOTs to an ancilla.</summary>
    Separate,

    /// <summary>Several reads in a row.</summary>
    Repeat,
}

/// <summary>How the two methods' intervals for δ_SP lie to each other.</summary>
internal enum Agreement
{
    /// <summary>They share half of the narrower one or more, so δ_SP is in their intersection.</summary>
    Agree,

    /// <summary>They share less, which shot noise can still explain. δ_SP may be in either.</summary>
    Marginal,

    /// <summary>They lie further apart than shot noise explains, so one method's model fails for this qubit.</summary>
    Disagree,
}

/// <summary>δ_SP by both methods in one sweep. It stands until they are next compared.</summary>
internal sealed record CrossCheck : QubitResult
{
    /// <summary>δ_SP by the separate protocol alone, with its 95% interval.</summary>
    public required Estimate Separate { get; init; }

    /// <summary>δ_SP by the repeat protocol alone, with its 95% interval.</summary>
    public required Estimate Repeat { get; init; }

    /// <summary>How the two intervals lie to each other.</summary>
    public required Agreement Agreement { get; init; }

    /// <summary>At most the chance of so wide a gap between them, if both models are right.</summary>
    public required double Probability { get; init; }

    public Estimate By(PreparationMethod method) => method == PreparationMethod.Repeat ? Repeat : Separate;

    /// <summary>The least interval that holds both.</summary>
    public (double Lower, double Upper) Span() =>
        (
            Math.Min(Separate.Lower ?? Separate.Value, Repeat.Lower ?? Repeat.Value),
            Math.Max(Separate.Upper ?? Separate.Value, Repeat.Upper ?? Repeat.Value)
        );
}
