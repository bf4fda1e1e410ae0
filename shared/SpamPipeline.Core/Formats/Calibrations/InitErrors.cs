using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Takes one file's values of IBM's init_error as reported preparation errors.</summary>
internal sealed class InitErrors
{
    private readonly SortedSet<int> _unusable = [];

    /// <summary>A preparation error that the qubit already has is kept.</summary>
    public QubitCalibration AddTo(QubitCalibration qubit, double? initError, DateTimeOffset? measuredAt = null)
    {
        if (initError is null || qubit.Preparation is not null || qubit.Status == QubitStatus.Dead)
            return qubit;
        if (!ReportedPreparation.IsUsable(initError))
        {
            _unusable.Add(qubit.Qubit);
            return qubit;
        }

        var ownTime = measuredAt == qubit.MeasuredAt ? null : measuredAt;
        var preparation = new Estimate(initError.Value) { MeasuredAt = ownTime };
        return qubit with { Preparation = preparation, PreparationReported = true };
    }

    public void NoteUnusable(ReadingNotes notes)
    {
        if (_unusable.Count == 0)
            return;
        notes.Loss(
            $"The init_error of qubit {Require.List(_unusable)} is negative, or 0.5 or more, and was left out. "
                + "Run a repeat or separate sweep to measure its preparation error."
        );
    }
}
