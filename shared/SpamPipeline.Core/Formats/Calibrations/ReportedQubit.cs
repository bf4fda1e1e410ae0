namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>What a vendor reports of one qubit's readout.</summary>
/// <param name="Qubit">The physical qubit.</param>
/// <param name="Error0">P(read 1 | asked for 0).</param>
/// <param name="Error1">P(read 0 | asked for 1).</param>
/// <param name="Fidelity">One minus the mean of the two.</param>
internal sealed record ReportedQubit(int Qubit, Estimate? Error0, Estimate? Error1, Estimate? Fidelity = null)
{
    public bool HasBothErrors => Error0 is not null && Error1 is not null;

    private bool IsUsable => HasBothErrors || Fidelity is not null;

    /// <summary>Takes each qubit's first report with both errors, or else its first with a fidelity.</summary>
    public static List<QubitCalibration> Best(IEnumerable<ReportedQubit> reports, ReadingNotes notes)
    {
        var best = reports
            .OrderByDescending(report => report.HasBothErrors)
            .ThenByDescending(report => report.IsUsable)
            .DistinctBy(report => report.Qubit)
            .OrderBy(report => report.Qubit)
            .ToList();
        Require.That(
            best.Exists(report => report.IsUsable),
            "The document gives no qubit both valid readout errors, nor a readout fidelity. "
                + "Use another report, or import counts by prepared state."
        );
        if (QubitsWhere(report => !report.IsUsable) is [_, ..] leftOut)
        {
            notes.Loss(
                $"The calibration leaves out qubit {Require.List(leftOut)}, for which the file has neither both valid "
                    + "readout errors nor a readout fidelity."
            );
        }

        if (QubitsWhere(report => report.IsUsable && !report.HasBothErrors) is [_, ..] symmetric)
        {
            notes.Doubt(
                $"The calibration has only a mean readout fidelity for qubit {Require.List(symmetric)}, so both "
                    + "errors were taken as equal. They seldom are, which biases results. Run a readout sweep, or "
                    + "import counts by prepared state."
            );
        }

        return [.. best.Where(report => report.IsUsable).Select(report => report.Usable())];

        List<int> QubitsWhere(Func<ReportedQubit, bool> holds) => [.. best.Where(holds).Select(report => report.Qubit)];
    }

    /// <summary>The qubit with the errors given. It is dead if it has none, or is not operational.</summary>
    public QubitCalibration ToCalibration(bool operational = true)
    {
        var reason = WhyDead(operational);
        return new QubitCalibration
        {
            Qubit = Qubit,
            Spam0 = Error0,
            Spam1 = Error1,
            Status = reason is null ? QubitStatus.Ok : QubitStatus.Dead,
            Reason = reason,
        };
    }

    private string? WhyDead(bool operational)
    {
        if (!operational)
            return "it is reported as not operational";
        return Error0 is null && Error1 is null ? "no errors are reported for it" : null;
    }

    private QubitCalibration Usable() => HasBothErrors ? ToCalibration() : Symmetric(Fidelity!);

    /// <summary>Both errors are one number, so they are fully correlated.</summary>
    private QubitCalibration Symmetric(Estimate fidelity)
    {
        Require.Rate(fidelity.Value, $"Qubit {Qubit}'s readout fidelity");
        var error = new Estimate(1 - fidelity.Value, fidelity.StdError);
        double[][] covariance =
        [
            [error.Variance, error.Variance, 0],
            [error.Variance, error.Variance, 0],
            [0, 0, 0],
        ];
        var qubit = new ReportedQubit(Qubit, error, error).ToCalibration();
        return error.StdError is null ? qubit : qubit with { Covariance = covariance };
    }
}
