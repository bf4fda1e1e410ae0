using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Service.Drift;

/// <summary>One reading of one parameter of a qubit or a coupler.</summary>
internal sealed record Signal(DriftParameter Parameter, Part Part, double Value, double StdError, DateTimeOffset Time)
{
    public PartKey Key => PartKey.Of(Part, Parameter);
}

/// <summary>
/// Lists a calibration's parameters. pi0 and piZ are left out, since they only restate the readout errors.
/// </summary>
internal static class Signals
{
    /// <summary>Each with the time at which it was really measured, so that one carried forward can be told.</summary>
    public static IEnumerable<Signal> Of(Calibration calibration) =>
        [.. OfQubits(calibration), .. OfPauliModels(calibration), .. OfCouplers(calibration)];

    private static IEnumerable<Signal> OfQubits(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits.Where(qubit => qubit.Status != QubitStatus.Dead))
        {
            var part = Part.Qubit(qubit.Qubit);
            foreach (var (parameter, estimate, time) in Entries(qubit))
            {
                if (estimate is not null)
                    yield return From(calibration, parameter, part, estimate, time ?? qubit.MeasuredAt);
            }
        }
    }

    private static IEnumerable<Entry> Entries(QubitCalibration qubit)
    {
        yield return new(DriftParameter.MeanSpam, MeanSpam(qubit));
        yield return new(DriftParameter.Spam0, qubit.Spam0);
        yield return new(DriftParameter.Spam1, qubit.Spam1);

        foreach (var entry in OfRepeat(qubit).Concat(OfSeparate(qubit)))
            yield return entry;

        if (qubit.Bayes is { Status: not BayesStatus.PoorFit } bayes)
        {
            // A z0 from repeated reads restates their δ_SP, and would be a step among those from CNOTs.
            var isFromCnots = bayes is { Z0Measured: true, Z0Method: not PreparationMethod.Repeat };
            yield return new(DriftParameter.Z0, isFromCnots ? bayes.Z0 : null, bayes.MeasuredAt);
            yield return new(DriftParameter.X0, bayes.X0, bayes.MeasuredAt);
            yield return new(DriftParameter.Y0, bayes.Y0, bayes.MeasuredAt);
            yield return new(DriftParameter.Epsilon, bayes.Epsilon, bayes.MeasuredAt);
            yield return new(DriftParameter.Theta, bayes.Theta, bayes.MeasuredAt);
        }

        if (qubit.Detector is { } detector)
        {
            yield return new(DriftParameter.PiX, detector.PiX, detector.MeasuredAt);
            yield return new(DriftParameter.PiY, detector.PiY, detector.MeasuredAt);
        }

        if (qubit.Bounds is { } bounds)
            yield return new(DriftParameter.GateError, bounds.GateError, bounds.MeasuredAt);
    }

    private static IEnumerable<Entry> OfRepeat(QubitCalibration qubit)
    {
        if (qubit.Repeat is not { Fits: true } repeat)
            yield break;
        yield return new(DriftParameter.RepeatReadout0, repeat.Readout0, repeat.MeasuredAt);
        yield return new(DriftParameter.RepeatReadout1, repeat.Readout1, repeat.MeasuredAt);
        yield return new(DriftParameter.RepeatPreparation, repeat.Preparation, repeat.MeasuredAt);
    }

    /// <summary>What CNOTs measured, or a file gave without naming a method.</summary>
    private static IEnumerable<Entry> OfSeparate(QubitCalibration qubit)
    {
        // A provider's figure is of another experiment, so a step between it and a sweep's is no drift.
        if (qubit.PreparationReported is true)
            yield break;
        if (qubit.UsesRepeat)
        {
            yield return new(DriftParameter.Preparation, qubit.CrossCheck?.Separate, qubit.CrossCheck?.MeasuredAt);
            yield break;
        }

        var separatedAt = qubit.Preparation?.MeasuredAt;
        yield return new(DriftParameter.Readout0, qubit.Readout0, separatedAt);
        yield return new(DriftParameter.Readout1, qubit.Readout1, separatedAt);
        yield return new(DriftParameter.Preparation, qubit.Preparation, separatedAt);
    }

    private static Estimate? MeanSpam(QubitCalibration qubit)
    {
        if (qubit.Spam0 is null)
            return null;
        var mean = (qubit.Spam0.Value + qubit.Spam1!.Value) / 2;
        var stdError = Math.Sqrt(qubit.Spam0.Variance + qubit.Spam1.Variance) / 2;
        return new Estimate(mean, stdError);
    }

    /// <summary>A qubit in several models takes its rate from the newest.</summary>
    private static IEnumerable<Signal> OfPauliModels(Calibration calibration)
    {
        var seen = new HashSet<int>();
        foreach (var model in (calibration.Pauli ?? []).OrderByDescending(model => model.MeasuredAt))
        {
            foreach (var (qubit, rate) in model.Qubits.Zip(model.QubitErrorRates))
            {
                if (!seen.Add(qubit))
                    continue;
                yield return From(calibration, DriftParameter.PauliError, Part.Qubit(qubit), rate, model.MeasuredAt);
            }
        }
    }

    private static IEnumerable<Signal> OfCouplers(Calibration calibration)
    {
        foreach (var coupler in calibration.Couplers ?? [])
        {
            if (coupler.Error is not { } error)
                continue;
            var time = error.MeasuredAt ?? coupler.MeasuredAt;
            yield return From(calibration, DriftParameter.CouplerError, new Part(coupler.Qubits), error, time);
        }
    }

    private static Signal From(
        Calibration calibration,
        DriftParameter parameter,
        Part part,
        Estimate estimate,
        DateTimeOffset? time
    ) => new(parameter, part, estimate.Value, estimate.StdError ?? 0, time ?? calibration.MeasuredAt!.Value);

    /// <summary>A qubit's estimate of a parameter, if it has one, and the estimate's own time, if it has one.</summary>
    private sealed record Entry(DriftParameter Parameter, Estimate? Estimate, DateTimeOffset? Time = null);
}
