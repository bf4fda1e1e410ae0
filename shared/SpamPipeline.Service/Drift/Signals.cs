using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Service.Drift;

/// <summary>A parameter that is watched.</summary>
/// <param name="Name">Its place in a calibration.</param>
/// <param name="Family">Parameters of one family move together, so a qubit has one alert for them all.</param>
/// <param name="Least">The smallest rise that matters.</param>
/// <param name="BiasPerUnit">How far a rise of 1 shifts a Z expectation value, for each pulse or gate where that applies.</param>
/// <param name="Signed">Whether it can move either way around zero, so that its distance from its usual value is watched.</param>
internal sealed record DriftParameter(
    string Name,
    string Family,
    double Least,
    double BiasPerUnit,
    bool Signed = false
);

/// <summary>One reading of one parameter of a qubit or a coupler.</summary>
internal sealed record Signal(
    DriftParameter Parameter,
    IReadOnlyList<int> Qubits,
    double Value,
    double StdError,
    DateTimeOffset Time
)
{
    public string Subject { get; } = string.Join('-', Qubits);

    public string Key => $"{Subject}/{Parameter.Name}";
}

/// <summary>Lists a calibration's parameters. pi0 and piZ are left out, since they only restate the readout errors.</summary>
internal static class Signals
{
    public const string SpamFamily = "spam";

    /// <summary>The mean of the two combined errors: the steadiest sign of a qubit's health.</summary>
    public static DriftParameter Spam { get; } = new("spam", SpamFamily, 0.005, 2);

    private static readonly DriftParameter CouplerError = new("coupler.error", "coupler", 0.005, 16.0 / 15);
    private static readonly DriftParameter PauliError = new("pauli.errorRate", "pulses", 0.0005, 2);

    /// <summary>One error alone must rise twice as far as the mean does, and further still since it is noisier.</summary>
    private static readonly (
        DriftParameter Parameter,
        Func<QubitCalibration, (Estimate? Estimate, DateTimeOffset? Time)> Read
    )[] OfQubit =
    [
        (Spam, q =>
            (
                q.Spam0 is null
                    ? null
                    : new Estimate(
                        (q.Spam0.Value + q.Spam1!.Value) / 2,
                        Math.Sqrt(q.Spam0.Variance + q.Spam1.Variance) / 2
                    ),
                null
            )
        ),
        (new("spam0", SpamFamily, 0.03, 2), q => (q.Spam0, null)),
        (new("spam1", SpamFamily, 0.03, 2), q => (q.Spam1, null)),
        (new("readout0", SpamFamily, 0.015, 2), q => (q.Readout0, q.Preparation?.MeasuredAt)),
        (new("readout1", SpamFamily, 0.015, 2), q => (q.Readout1, q.Preparation?.MeasuredAt)),
        (new("preparation", SpamFamily, 0.005, 2), q => (q.Preparation, q.Preparation?.MeasuredAt)),
        (new("bayes.z0", SpamFamily, 0.01, 1, Signed: true), q =>
            Bayes(q, bayes => bayes.Z0Measured ? bayes.Z0 : null)
        ),
        (new("bayes.x0", "coherent", 0.015, 1, Signed: true), q => Bayes(q, bayes => bayes.X0)),
        (new("bayes.y0", "coherent", 0.015, 1, Signed: true), q => Bayes(q, bayes => bayes.Y0)),
        (new("bayes.epsilon", "pulses", 0.001, 1), q => Bayes(q, bayes => bayes.Epsilon)),
        (new("bayes.theta", "pulses", 0.005, 1, Signed: true), q => Bayes(q, bayes => bayes.Theta)),
        (new("detector.piX", "coherent", 0.0075, 2, Signed: true), q => (q.Detector?.PiX, q.Detector?.MeasuredAt)),
        (new("detector.piY", "coherent", 0.0075, 2, Signed: true), q => (q.Detector?.PiY, q.Detector?.MeasuredAt)),
        (new("bounds.gateError", "gate", 0.005, 16.0 / 15), q => (q.Bounds?.GateError, q.Bounds?.MeasuredAt)),
    ];

    /// <summary>Each with the time at which it was really measured, so that one carried forward can be told.</summary>
    public static IEnumerable<Signal> Of(Calibration calibration)
    {
        Signal From(DriftParameter parameter, IReadOnlyList<int> qubits, Estimate estimate, DateTimeOffset? time) =>
            new(parameter, qubits, estimate.Value, estimate.StdError ?? 0, time ?? calibration.MeasuredAt!.Value);
        var alive = calibration.Qubits.Where(qubit => qubit.Status != QubitStatus.Dead).ToList();
        var ofQubits =
            from qubit in alive
            from watched in OfQubit
            let reading = watched.Read(qubit)
            where reading.Estimate is not null
            select From(watched.Parameter, [qubit.Qubit], reading.Estimate, reading.Time ?? qubit.MeasuredAt);
        var ofPauli = (calibration.Pauli ?? [])
            .OrderByDescending(model => model.MeasuredAt)
            .SelectMany(model =>
                model.Qubits.Zip(model.QubitErrorRates, (qubit, rate) =>
                    From(PauliError, [qubit], rate, model.MeasuredAt)
                )
            )
            .DistinctBy(signal => signal.Subject);
        var ofCouplers = (calibration.Couplers ?? [])
            .Where(coupler => coupler.Error is not null)
            .Select(coupler =>
                From(CouplerError, coupler.Qubits, coupler.Error!, coupler.Error!.MeasuredAt ?? coupler.MeasuredAt)
            );
        return [.. ofQubits, .. ofPauli, .. ofCouplers];
    }

    private static (Estimate?, DateTimeOffset?) Bayes(QubitCalibration qubit, Func<BayesEstimates, Estimate?> part) =>
        qubit.Bayes is { Status: not BayesStatus.PoorFit } bayes ? (part(bayes), bayes.MeasuredAt) : default;
}
