using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Comparison;

/// <summary>Settles each qubit's δ_SP from what repeated reads found, and CNOTs too if they were run.</summary>
internal static class BestPreparation
{
    /// <summary>
    /// Intervals that only just meet have a sliver in common, which is narrow by luck and not by knowledge. So they
    /// must share this much of the narrower one.
    /// </summary>
    private const double LeastOverlap = 0.5;

    /// <summary>The place of δ_SP in a covariance.</summary>
    private const int PreparationIndex = 2;

    /// <param name="fit">A group with the separate protocol's δ_SP, if any, and the repeat protocol's results.</param>
    /// <param name="deviceQubits">How many qubits may be compared in one sweep.</param>
    public static GroupFit Of(GroupFit fit, int deviceQubits)
    {
        var settled = fit.WithEachQubit((qubit, _) => Settled(qubit, deviceQubits));
        return settled.WithEachQubit((qubit, _) => WithAncillaCovarianceOfValuesInUse(qubit, settled));
    }

    private static QubitCalibration Settled(QubitCalibration qubit, int deviceQubits)
    {
        if (qubit.Repeat is not { } repeated || qubit.Status == QubitStatus.Dead)
            return qubit;
        qubit = qubit with { Leaked = repeated.Fits ? repeated.Leaked : null };
        var repeat = MethodResult.Of(repeated);
        if (qubit.Separate is null)
        {
            var alone = WithReasonForRepeat(Using(qubit, repeat));
            return repeated.Fits ? alone : MarkedAsPoorFit(alone);
        }

        // A repeat fit that failed its test neither narrows the CNOTs' interval nor speaks against it.
        var separate = MethodResult.OfSeparate(qubit);
        if (!repeated.Fits)
            return Using(qubit, separate);

        // The CNOTs' test also fails when only the estimator's assumption does, so their interval is still compared.
        var check = Compared(separate, repeat, deviceQubits);
        var separateFits = !Significance.Rejects(qubit.Separate.FitProbability, deviceQubits);
        var better = separateFits && separate.MeanSquareError < repeat.MeanSquareError ? separate : repeat;
        var joint = check.Agreement switch
        {
            Agreement.Agree when separateFits => Within(better, separate, repeat),
            Agreement.Agree => repeat,
            _ => Spanning(better, check),
        };
        return Using(qubit, joint) with { CrossCheck = check };
    }

    private static CrossCheck Compared(MethodResult separate, MethodResult repeat, int deviceQubits)
    {
        var probability = Significance.OfWorst(
            Significance.Above(separate.StdErrorsAbove(repeat)),
            Significance.Above(repeat.StdErrorsAbove(separate))
        );
        var overlap = Math.Min(separate.Upper, repeat.Upper) - Math.Max(separate.Lower, repeat.Lower);
        var overlapsWell = overlap >= LeastOverlap * Math.Min(separate.Width, repeat.Width);
        var otherwise = Significance.Rejects(probability, deviceQubits) ? Agreement.Disagree : Agreement.Marginal;
        return new CrossCheck
        {
            Separate = separate.Estimate,
            Repeat = repeat.Estimate,
            Agreement = overlapsWell ? Agreement.Agree : otherwise,
            Probability = probability,
        };
    }

    /// <summary>The better result, moved into what both intervals allow.</summary>
    private static MethodResult Within(MethodResult better, MethodResult separate, MethodResult repeat)
    {
        var lower = Math.Max(separate.Lower, repeat.Lower);
        var upper = Math.Min(separate.Upper, repeat.Upper);
        double Inside(double value) => Math.Clamp(value, lower, upper);
        var value = Inside(better.Estimate.Value);
        var estimate = new Estimate(value, better.Estimate.StdError)
        {
            Lower = lower,
            Upper = upper,
            AtBoundary = better.Estimate.AtBoundary && value == better.Estimate.Value,
        };
        return better with { Estimate = estimate, Least = Inside(better.Least), Most = Inside(better.Most) };
    }

    /// <summary>Nothing says which method is off, so the interval holds both, and none of it counts as noise.</summary>
    private static MethodResult Spanning(MethodResult better, CrossCheck check)
    {
        var (lower, upper) = check.Span();
        var estimate = better.Estimate with { Lower = lower, Upper = upper };
        return better with { Estimate = estimate, Least = lower, Most = upper };
    }

    private static QubitCalibration MarkedAsPoorFit(QubitCalibration qubit) =>
        qubit with
        {
            PreparationSource = qubit.PreparationSource! with { PoorFit = true },
        };

    private static QubitCalibration Using(QubitCalibration qubit, MethodResult result)
    {
        var chosen = qubit with
        {
            Preparation = result.Estimate,
            PreparationSource = new PreparationSource(result.Method, result.Least, result.Most),
            Covariance = result.Covariance,
        };
        return chosen.WithReadoutDerived();
    }

    private static QubitCalibration WithReasonForRepeat(QubitCalibration qubit) =>
        qubit.Status == QubitStatus.NoAncilla
            ? qubit with
            {
                Reason = $"{qubit.Reason}, so only repeated reads measured its preparation error",
            }
            : qubit;

    /// <summary>The CNOT circuits tie a qubit to its ancilla only through a δ_SP that came from them.</summary>
    private static QubitCalibration WithAncillaCovarianceOfValuesInUse(QubitCalibration qubit, GroupFit fit)
    {
        if (qubit is not { AncillaCovariance: { } covariance, Separate.Ancilla: var number })
            return qubit;
        var ancilla = fit.Qubits.First(other => other.Qubit == number);
        static bool IsReplaced(QubitCalibration owner, int index) => index == PreparationIndex && owner.UsesRepeat;
        double[] Kept(double[] entries, int row) =>
            [.. entries.Select((entry, column) => IsReplaced(qubit, row) || IsReplaced(ancilla, column) ? 0 : entry)];
        return qubit with { AncillaCovariance = [.. covariance.Select(Kept)] };
    }
}
