using System.Text.RegularExpressions;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>The checked calibrations of one file, from the oldest, and how it was read.</summary>
internal sealed partial record CalibrationSeries(
    IReadOnlyList<Calibration> Calibrations,
    CalibrationInput Input,
    IReadOnlyList<Warning> Warnings
)
{
    public bool IsDated => Calibrations[0].MeasuredAt is not null;

    public static CalibrationSeries Of(string dialect, IEnumerable<Calibration> asRead, ReadingNotes notes)
    {
        var calibrations = asRead.Select(CalibrationCheck.Complete).ToList();
        var qubits = calibrations.SelectMany(calibration => calibration.Qubits).ToList();
        Require.That(notes.Shots is null or > 0, $"shots is {notes.Shots}; it must be at least 1.");
        var usedShots = qubits.Exists(LacksErrors) ? notes.Shots : null;
        if (usedShots is { } shots)
            calibrations = calibrations.ConvertAll(calibration => WithShotNoise(calibration, shots));

        var input = new CalibrationInput
        {
            Dialect = dialect,
            Qubits = [.. qubits.Select(qubit => qubit.Qubit).Distinct().Order()],
            Numbering = notes.Numbering,
            Calibrations = calibrations.Count,
            BitOrder = notes.BitOrder,
            IsBitOrderAssumed = notes.IsBitOrderAssumed,
            Shots = usedShots,
            Unused = notes.UnusedNames.Count == 0 ? null : notes.UnusedNames,
        };
        return new CalibrationSeries(calibrations, input, notes.Warnings);
    }

    /// <summary>Puts a time, if one is given, in place of the file's own.</summary>
    public CalibrationSeries MeasuredAt(DateTimeOffset? time)
    {
        if (time is null)
            return this;
        Require.That(
            Calibrations.Count == 1,
            $"The table holds {Calibrations.Count} calibrations, each with its own time. "
                + $"Import it without --measured-at or ?measuredAt=."
        );
        return this with { Calibrations = [Calibrations[0] with { MeasuredAt = time }] };
    }

    /// <summary>IBM's CSV downloads have their time only in their name.</summary>
    public CalibrationSeries DatedByName(string fileName)
    {
        var timeInName = TimeInName().Match(fileName);
        if (IsDated || !timeInName.Success)
            return this;
        return MeasuredAt(UtcTimeConverter.Parse(timeInName.Value.Replace('_', ':')));
    }

    /// <summary>
    /// One calibration. Of several, it takes each qubit's newest values, up to a time if given, and learns from the
    /// others how far they wander.
    /// </summary>
    public Calibration Newest(DateTimeOffset? at = null)
    {
        if (Calibrations is [var only])
            return Annotated(only);

        var known = Calibrations.Where(calibration => at is null || calibration.MeasuredAt <= at).ToList();
        Require.That(known.Count > 0, "Every row of the table was measured after the time given. Give a later time.");
        var newestFirst = Enumerable.Reverse(known).SelectMany(calibration => calibration.Qubits);
        var qubits = newestFirst.DistinctBy(qubit => qubit.Qubit).OrderBy(qubit => qubit.Qubit);
        var newest = known[^1] with { Qubits = [.. qubits] };
        return Annotated(Wandering.Learnt(newest, known.TakeLast(Wandering.Remembered)));
    }

    /// <summary>Adds how the file was read to a calibration that came from it.</summary>
    public Calibration Annotated(Calibration calibration) =>
        calibration with
        {
            Input = Input,
            Warnings = Warnings.Count == 0 ? calibration.Warnings : [.. Warnings, .. calibration.Warnings ?? []],
        };

    [GeneratedRegex(@"\d{4}-\d\d-\d\dT\d\d[_:]\d\d[_:]\d\dZ")]
    private static partial Regex TimeInName();

    private static bool LacksErrors(QubitCalibration qubit) =>
        qubit.Spam0 is { StdError: null } || qubit.Spam1 is { StdError: null };

    private static Calibration WithShotNoise(Calibration calibration, long shots)
    {
        var qubits = calibration.Qubits.Select(qubit =>
            qubit with
            {
                Spam0 = WithError(qubit.Spam0),
                Spam1 = WithError(qubit.Spam1),
            }
        );
        return CalibrationCheck.Complete(calibration with { Qubits = [.. qubits] });

        Estimate? WithError(Estimate? rate) => rate is { StdError: null } ? Estimate.OfRate(rate.Value, shots) : rate;
    }
}
