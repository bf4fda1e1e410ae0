namespace SpamPipeline.Service.Drift;

/// <summary>Parameters that move together, so that a qubit has one alert for them all.</summary>
/// <param name="Name">Its name in a stored key.</param>
/// <param name="BiasSuffix">The words that follow a bias in a message, if the bias adds up along a circuit.</param>
internal sealed record DriftFamily(string Name, string BiasSuffix = "")
{
    public static readonly DriftFamily Spam = new("spam");
    public static readonly DriftFamily Coherent = new("coherent");
    public static readonly DriftFamily Pulses = new("pulses", " for each pulse");
    public static readonly DriftFamily Gate = new("gate", " for each CNOT");
    public static readonly DriftFamily Coupler = new("coupler", " for each CNOT");
}

/// <summary>A parameter that is watched.</summary>
/// <param name="Name">Its place in a calibration.</param>
/// <param name="Family">The parameters that it moves with.</param>
/// <param name="Least">The smallest rise that matters.</param>
/// <param name="BiasPerUnit">
/// How far a rise of 1 shifts a Z expectation value, for each pulse or gate where that applies.
/// </param>
/// <param name="Signed">
/// Whether it can move either way around zero, so that its distance from its usual value is watched.
/// </param>
internal sealed record DriftParameter(
    string Name,
    DriftFamily Family,
    double Least,
    double BiasPerUnit,
    bool Signed = false
)
{
    /// <summary>Of the 15 two-qubit Pauli errors, 8 flip a given Z, and a flip shifts it by 2.</summary>
    private const double CnotBias = 16.0 / 15;

    /// <summary>The mean of the two combined errors: the steadiest sign of a qubit's health.</summary>
    public static readonly DriftParameter MeanSpam = new("spam", DriftFamily.Spam, Least: 0.005, BiasPerUnit: 2);

    // One error alone must rise twice as far as the mean does, and further still since it is noisier.
    public static readonly DriftParameter Spam0 = new("spam0", DriftFamily.Spam, Least: 0.03, BiasPerUnit: 2);
    public static readonly DriftParameter Spam1 = Spam0 with { Name = "spam1" };

    public static readonly DriftParameter Readout0 = new("readout0", DriftFamily.Spam, Least: 0.015, BiasPerUnit: 2);
    public static readonly DriftParameter Readout1 = Readout0 with { Name = "readout1" };
    public static readonly DriftParameter Preparation = new(
        "preparation",
        DriftFamily.Spam,
        Least: 0.005,
        BiasPerUnit: 2
    );

    // Each method has its own bias, so each has its own series, and a change of method is no step.
    public static readonly DriftParameter RepeatPreparation = Preparation with { Name = "repeat.preparation" };
    public static readonly DriftParameter RepeatReadout0 = Readout0 with { Name = "repeat.readout0" };
    public static readonly DriftParameter RepeatReadout1 = Readout0 with { Name = "repeat.readout1" };

    public static readonly DriftParameter Z0 = new(
        "bayes.z0",
        DriftFamily.Spam,
        Least: 0.01,
        BiasPerUnit: 1,
        Signed: true
    );
    public static readonly DriftParameter X0 = new(
        "bayes.x0",
        DriftFamily.Coherent,
        Least: 0.015,
        BiasPerUnit: 1,
        Signed: true
    );
    public static readonly DriftParameter Y0 = X0 with { Name = "bayes.y0" };
    public static readonly DriftParameter Epsilon = new(
        "bayes.epsilon",
        DriftFamily.Pulses,
        Least: 0.001,
        BiasPerUnit: 1
    );
    public static readonly DriftParameter Theta = new(
        "bayes.theta",
        DriftFamily.Pulses,
        Least: 0.005,
        BiasPerUnit: 1,
        Signed: true
    );

    public static readonly DriftParameter PiX = new(
        "detector.piX",
        DriftFamily.Coherent,
        Least: 0.0075,
        BiasPerUnit: 2,
        Signed: true
    );
    public static readonly DriftParameter PiY = PiX with { Name = "detector.piY" };

    public static readonly DriftParameter GateError = new(
        "bounds.gateError",
        DriftFamily.Gate,
        Least: 0.005,
        BiasPerUnit: CnotBias
    );
    public static readonly DriftParameter CouplerError = new(
        "coupler.error",
        DriftFamily.Coupler,
        Least: 0.005,
        BiasPerUnit: CnotBias
    );
    public static readonly DriftParameter PauliError = new(
        "pauli.errorRate",
        DriftFamily.Pulses,
        Least: 0.0005,
        BiasPerUnit: 2
    );

    /// <summary>
    /// Smaller readings count as this, so that the noise of a tiny error does not look like a large ratio.
    /// </summary>
    public double Floor => Least / 5;

    /// <summary>Whether it is part of the readout matrix, and not only of the prepared state.</summary>
    public bool ChangesDetector => Family == DriftFamily.Spam && !IsPreparation && this != Z0;

    /// <summary>The values of a qubit whose misreading it measures; none if it is no such error.</summary>
    public IReadOnlyList<int> Prepared =>
        this == MeanSpam ? [0, 1]
        : this == Spam0 || this == Readout0 || this == RepeatReadout0 ? [0]
        : this == Spam1 || this == Readout1 || this == RepeatReadout1 ? [1]
        : [];

    /// <summary>Whether it is δ_SP, by either method.</summary>
    public bool IsPreparation => this == Preparation || this == RepeatPreparation;
}
