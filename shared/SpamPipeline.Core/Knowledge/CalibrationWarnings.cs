using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols;
using static System.FormattableString;

namespace SpamPipeline.Core.Knowledge;

/// <summary>When and where counts were taken, which decides whether a calibration suits them.</summary>
/// <param name="Time">Null if it is not known.</param>
/// <param name="OnSimulator">Whether the device is a simulator, for which simulated errors are the right ones.</param>
internal readonly record struct Occasion(DateTimeOffset? Time, bool OnSimulator = false);

/// <summary>Reasons to doubt the parts of a calibration that a result rests on. All analyses share them.</summary>
internal static class CalibrationWarnings
{
    private const double StaleHours = 24;
    private const double PoorContrast = 0.8;

    private const string RepeatFaults =
        "The qubit may leak, its detector may remember the last read, or its reset may depend on the circuit before.";

    public static List<Warning> For(Reliance reliance, Occasion occasion)
    {
        Warning?[] ofUse =
        [
            occasion.OnSimulator ? null : Simulated(reliance),
            Stale(reliance, occasion.Time),
            PoorQubits(reliance),
            UnknownErrors(reliance),
            ClusterWarnings.UnknownErrors(reliance),
        ];
        return [.. ofUse.OfType<Warning>(), .. OfModel(reliance)];
    }

    /// <summary>What is doubtful in a calibration, whatever it is used for.</summary>
    public static List<Warning> OfWhole(Calibration calibration)
    {
        var everything = Everything(calibration);
        return
        [
            .. OfModel(everything).Append(UnusedRepeatFits(everything.Qubits)).OfType<Warning>(),
            .. SearchWarnings.Of(calibration),
        ];
    }

    /// <summary>The fits of a calibration whose models its counts contradict.</summary>
    public static IEnumerable<UsedFit> RejectedFits(Calibration calibration) => Rejected(Everything(calibration));

    private static Reliance Everything(Calibration calibration)
    {
        var qubits = calibration.Qubits.Where(qubit => qubit.Status != QubitStatus.Dead).ToList();
        return new Reliance(qubits)
        {
            Separated = qubits,
            WantsDetectors = true,
            Clusters = calibration.Clusters ?? [],
            PauliReadouts = PauliReadout.Of(qubits, calibration.Pauli ?? []),
            Fits =
            [
                .. qubits.Where(qubit => qubit.UsesRepeat).Select(UsedFit.OfSeparate),
                .. MeasuredPart
                    .In(calibration with { Qubits = qubits })
                    .Where(part => part.FitProbability is not null)
                    .Select(UsedFit.Of),
            ],
        };
    }

    private static IEnumerable<Warning> OfModel(Reliance reliance)
    {
        Warning?[] warnings =
        [
            SetAsidePreparation(reliance),
            SetAsideDetectors(reliance),
            SetAsideClusters(reliance),
            SetAsidePauliFactors(reliance),
            OutdatedPreparation(reliance),
            PreparationOnlyReported(reliance),
            OtherEstimator(reliance),
            MethodsDisagree(reliance),
            PreparationOfPoorFit(reliance),
            UncalibratedGates(reliance),
            ReadoutWarnings.Crosstalk(reliance),
            ReadoutWarnings.CorrelatedErrors(reliance),
            ReadoutWarnings.PreparationInCluster(reliance),
            ReadoutWarnings.UnexplainedCrosstalk(reliance),
            ParallelWarning.Of(reliance.Qubits),
            ReadoutWarnings.Drift(reliance.Qubits),
        ];
        return warnings.OfType<Warning>().Concat(PoorFits(reliance));
    }

    private static IEnumerable<UsedFit> AllFits(Reliance reliance) =>
        reliance.Separated.Select(UsedFit.OfPreparation).Concat(reliance.Fits);

    private static Warning? Simulated(Reliance reliance)
    {
        var ofCombined = reliance.Qubits.Where(qubit => qubit.Simulated is true).Select(qubit => qubit.Qubit);
        var ofFits = AllFits(reliance).Where(fit => fit.Simulated is true).SelectMany(fit => fit.Qubits);
        return SimulatedValues.WarningOf(ofCombined.Concat(ofFits));
    }

    private static Warning? Stale(Reliance reliance, DateTimeOffset? countsTime)
    {
        var times = reliance
            .Qubits.Select(qubit => qubit.MeasuredAt)
            .Concat(AllFits(reliance).Select(fit => fit.MeasuredAt));
        var hours = times.Max(time => (countsTime - time)?.Duration().TotalHours);
        if (!(hours > StaleHours))
            return null;
        return WarningCode.StaleCalibration.Saying(
            Invariant($"Errors in use were measured {hours:F0} hours from the counts' time, and they drift. ")
                + "Run a sweep, or give the counts' time as at."
        );
    }

    private static Warning? PoorQubits(Reliance reliance) =>
        About(reliance.Qubits.Where(qubit => qubit.Spam.Contrast < PoorContrast), WarningCode.PoorQubit, qubits =>
            $"Qubit {qubits} misreads over 10% of shots on average, which inflates the noise. "
            + "Use other qubits if you can."
        );

    private static Warning? UnknownErrors(Reliance reliance)
    {
        if (!reliance.HasErrorBars)
            return null;
        var ofCombined = reliance.Qubits.Where(qubit => qubit.Spam0!.StdError is null || qubit.Spam1!.StdError is null);
        var ofPreparation = reliance.Separated.Where(qubit => qubit.LacksPreparationErrorBar);
        var remedy = ofCombined.Any()
            ? "Import it with its shots, give a file's as --calibration-shots, or run a sweep."
            : "Shots give none for its preparation error: import that with a stdError, or run a sweep.";
        return About(ofCombined.Concat(ofPreparation), WarningCode.CalibrationErrorUnknown, qubits =>
            $"The calibration has no standard errors for qubit {qubits}, so the error bars leave its "
            + $"uncertainty out. {remedy}"
        );
    }

    private static Warning? SetAsidePreparation(Reliance reliance) =>
        About(
            reliance.Separated.Where(qubit => qubit.HasSetAside(CarriedPart.Preparation)),
            WarningCode.SetAside,
            qubits =>
                $"The older preparation error of qubit {qubits} is more than its newer combined errors allow, so it "
                + "was set aside. Results have wider intervals without it. Run a repeat or separate sweep."
        );

    private static Warning? SetAsideDetectors(Reliance reliance)
    {
        static bool LostDetector(QubitCalibration qubit) =>
            qubit.HasSetAside(CarriedPart.Detector) || qubit.HasSetAside(CarriedPart.GroupDetector);
        return About(reliance.WantsDetectors ? reliance.Qubits.Where(LostDetector) : [], WarningCode.SetAside, qubits =>
            $"The readout of qubit {qubits} has changed since a POVM of it was measured, or a newer preparation error "
            + "contradicts that, so it was set aside. Results use the newer errors, and miss what only that POVM "
            + "showed. Run a detector sweep."
        );
    }

    private static Warning? SetAsideClusters(Reliance reliance) =>
        About(reliance.Qubits.Where(qubit => qubit.HasSetAside(CarriedPart.Cluster)), WarningCode.SetAside, qubits =>
            $"The cluster of qubit {qubits} was set aside, since a member's readout has changed, or it has died or "
            + "joined another cluster. Results take the newer errors to be independent, and so can be off by more "
            + "than their error bars. Run a crosstalk sweep."
        );

    private static Warning? SetAsidePauliFactors(Reliance reliance)
    {
        var contradicting = reliance.PauliReadouts.Where(readout => readout.Contradicts(reliance.Qubits.Count));
        return About(contradicting.Select(readout => readout.Qubit), WarningCode.SetAside, qubits =>
            $"The readout of qubit {qubits} has changed since a pauli model of it was measured, so its SPAM factors "
            + "were set aside. Results use the averaged model with the newer errors and the older decay rates, even "
            + "if spam is input. Run a pauli sweep of the same groups."
        );
    }

    private static Warning? OutdatedPreparation(Reliance reliance)
    {
        var limit = Significance.MostStdErrors(reliance.Separated.Count);
        bool MayHaveMoved(QubitCalibration qubit) =>
            PreparationRange.PossibleMove(qubit) is { } move && Math.Abs(move.InStdErrors) > limit;
        return About(reliance.Separated.Where(MayHaveMoved), WarningCode.OutdatedPreparation, qubits =>
            $"Both combined errors of qubit {qubits} have moved since its preparation error was measured, so that "
            + "may have moved too. The intervals allow for it, and stdError does not. Run a repeat or separate sweep."
        );
    }

    private static Warning? PreparationOnlyReported(Reliance reliance)
    {
        var reported = reliance.Separated.Where(qubit => qubit is { Preparation: not null, PreparationReported: true });
        return About(reported, WarningCode.ReportedPreparation, qubits =>
            $"The preparation error of qubit {qubits} is IBM's init_error, which comes from another experiment and "
            + "has no error bar. The intervals allow any value that the combined errors do, and stdError does not. "
            + "Run a repeat or separate sweep."
        );
    }

    private static Warning? OtherEstimator(Reliance reliance)
    {
        var others = reliance.Separated.Where(qubit => qubit is { Separate.InPlaceOf: not null, UsesRepeat: false });
        return About(others, WarningCode.OtherEstimator, qubits =>
            $"The preparation error of qubit {qubits} is the extrapolated estimate. The symmetric one needs the CNOT "
            + "in both directions, and the sweep ran it in one. Ask for symmetric when starting a sweep."
        );
    }

    private static Warning? MethodsDisagree(Reliance reliance)
    {
        var atOdds = reliance.Separated.Where(qubit => qubit.CrossCheck?.Agreement == Agreement.Disagree);
        return About(atOdds, WarningCode.MethodsDisagree, qubits =>
            $"The separate and repeat protocols disagreed on the preparation error of qubit {qubits} when last run "
            + "together, so one of their models fails there. The intervals allow for either, and the value and "
            + "stdError do not. Publish lower and upper, and sweep with both again in case it drifted."
        );
    }

    private static Warning? PreparationOfPoorFit(Reliance reliance) =>
        About(
            reliance.Separated.Where(qubit => qubit.PreparationSource?.PoorFit is true),
            WarningCode.PoorFit,
            qubits =>
                $"The preparation error of qubit {qubits} is from repeated reads that the model does not fit. The "
                + $"intervals allow any value that the combined errors do, and stdError does not. {RepeatFaults} "
                + "Run a separate sweep."
        );

    private static Warning? UncalibratedGates(Reliance reliance) =>
        About(reliance.Qubits.Where(qubit => qubit.UncalibratedGates is true), WarningCode.UncalibratedGates, qubits =>
            $"The benchmark of the x or sx gate on qubit {qubits} is reported as stale or failed. A bad pulse "
            + "counts as an error in reading 1, which biases results beyond their error bars. Use other qubits, or "
            + "import newer properties once it is repaired."
        );

    /// <summary>No result rests on these fits, but they tell of a fault in the qubit.</summary>
    private static Warning? UnusedRepeatFits(IEnumerable<QubitCalibration> all)
    {
        var unused = all.Where(qubit =>
            qubit.Repeat is { Fits: false } && qubit.PreparationSource?.PoorFit is not true
        );
        return About(unused, WarningCode.PoorFit, qubits =>
            $"The repeat protocol's model does not fit qubit {qubits}, so its preparation error is taken from another "
            + $"measurement. {RepeatFaults}"
        );
    }

    private static IEnumerable<UsedFit> Rejected(Reliance reliance)
    {
        var fits = AllFits(reliance).Where(fit => fit.FitProbability is not null).ToList();
        return fits.Where(fit => Significance.Rejects(fit.FitProbability, fits.Count));
    }

    private static IEnumerable<Warning> PoorFits(Reliance reliance)
    {
        foreach (var ofProtocol in Rejected(reliance).GroupBy(fit => fit.Protocol))
        {
            var qubits = Require.List(ofProtocol.SelectMany(fit => fit.Qubits).Distinct().Order());
            yield return WarningCode.PoorFit.Saying(
                $"The {ofProtocol.Key} protocol's model does not fit qubit {qubits}, so what rests on it can be off "
                    + $"by more than its error bars. {Advice(ofProtocol.Key)}"
            );
        }
    }

    private static string Advice(string protocol) =>
        ProtocolCatalog.All.FirstOrDefault(known => known.Name == protocol)?.PoorFitAdvice ?? IProtocol.UsualAdvice;

    private static Warning? About(IEnumerable<QubitCalibration> qubits, WarningCode code, Func<string, string> message)
    {
        var numbers = qubits.Select(qubit => qubit.Qubit).Distinct().ToList();
        return numbers.Count == 0 ? null : code.Saying(message(Require.List(numbers)));
    }
}
