using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Core.Knowledge;

/// <summary>Joins two calibrations of one qubit, taking each part from the one that measured it last.</summary>
internal sealed class QubitMerge(QubitCalibration fresh, QubitCalibration earlier)
{
    /// <summary>The one with the newer combined errors, which also gives the qubit its status and its time.</summary>
    private readonly QubitCalibration _newer = fresh.MeasuredAt < earlier.MeasuredAt ? earlier : fresh;

    /// <summary>The kinds of δ_SP. However new it is, one never replaces a kind that comes before it.</summary>
    private enum Standing
    {
        Measured,
        PoorFit,
        Reported,
    }

    public QubitCalibration Result()
    {
        var notes = (fresh.SetAside ?? []).Concat(earlier.SetAside ?? []).OrderByDescending(note => note.MeasuredAt);
        var setAside = notes.DistinctBy(note => note.Parameter).ToList();
        var slots = ResultSlot.In(fresh).Union(ResultSlot.In(earlier));
        var merged = StandingDoubt.Apply(
            slots.Aggregate(WithNewestPreparation(), (qubit, slot) => slot.With(qubit, Newest(slot)))
        );
        return WithJointErrors(merged) with
        {
            SetAside = setAside.Count == 0 ? null : setAside,
            // The qubit's time is that of its combined errors, and does not date a report of its gates.
            UncalibratedGates = fresh.UncalibratedGates ?? earlier.UncalibratedGates,
        };
    }

    /// <summary>A sweep of lone qubits cannot test for joint errors, so the last test of a pair stands.</summary>
    private QubitCalibration WithJointErrors(QubitCalibration merged)
    {
        static Estimate? Joint(QubitCalibration qubit) => qubit.ReadoutChecks?.JointErrors;
        static DateTimeOffset? OwnTime(QubitCalibration qubit) =>
            Joint(qubit)!.MeasuredAt ?? qubit.ReadoutChecks!.MeasuredAt;
        var source = SourceOf(qubit => Joint(qubit) is not null, OwnTime);
        if (source is null || merged.ReadoutChecks is not { } checks || ReferenceEquals(Joint(source), Joint(merged)))
            return merged;
        var joint = Joint(source)! with { MeasuredAt = OwnTime(source) ?? source.MeasuredAt };
        var carried = checks with { Partner = source.ReadoutChecks!.Partner, JointErrors = joint };
        return merged with { ReadoutChecks = carried };
    }

    private QubitCalibration WithNewestPreparation()
    {
        var source = SourceOfPreparation(Standing.Measured)
            ?? SourceOfPreparation(Standing.PoorFit)
            ?? SourceOfPreparation(Standing.Reported);
        var eitherIsDead = fresh.Status == QubitStatus.Dead || earlier.Status == QubitStatus.Dead;
        if (eitherIsDead || source is null || ReferenceEquals(source, _newer))
            return _newer;
        var preparation = source.Preparation!;
        var wasCarried = preparation.MeasuredAt is not null && preparation.MeasuredAt != source.MeasuredAt;
        var followsMoves = !wasCarried && source.PreparationReported is not true;
        return _newer.WithoutPreparation() with
        {
            Preparation = preparation with { MeasuredAt = preparation.MeasuredAt ?? source.MeasuredAt },
            Leaked = source.Leaked,
            Separate = source.Separate,
            PreparationSource = source.PreparationSource,
            PreparationSimulated = source.PreparationSimulated,
            PreparationReported = source.PreparationReported,
            PreparationUndated = source.PreparationUndated ?? (wasCarried ? null : source.Undated),
            SpamWithPreparation = source.SpamWithPreparation ?? (followsMoves ? source.Combined : null),
        };
    }

    private static Standing StandingOf(QubitCalibration qubit) =>
        qubit switch
        {
            { PreparationReported: true } => Standing.Reported,
            { PreparationSource.PoorFit: true } => Standing.PoorFit,
            _ => Standing.Measured,
        };

    private QubitCalibration? SourceOfPreparation(Standing standing) =>
        SourceOf(
            qubit => qubit.Preparation is not null && StandingOf(qubit) == standing,
            qubit => qubit.Preparation!.MeasuredAt
        );

    private QubitResult? Newest(ResultSlot slot)
    {
        var source = SourceOf(qubit => slot.Of(qubit) is not null, qubit => slot.Of(qubit)!.MeasuredAt);
        if (source is null)
            return null;
        var result = ReferenceEquals(source, _newer) ? slot.Of(source)! : Dated(slot, source)!;
        var other = ReferenceEquals(source, fresh) ? earlier : fresh;
        return Dated(slot, other) is { } older ? result.Over(older, result.MeasuredAt ?? source.MeasuredAt) : result;
    }

    private static QubitResult? Dated(ResultSlot slot, QubitCalibration qubit) =>
        slot.Of(qubit) is { } result ? result with { MeasuredAt = result.MeasuredAt ?? qubit.MeasuredAt } : null;

    /// <summary>The one that measured a part last; null if neither has it.</summary>
    private QubitCalibration? SourceOf(
        Func<QubitCalibration, bool> hasPart,
        Func<QubitCalibration, DateTimeOffset?> ownTime
    ) => new[] { fresh, earlier }.Where(hasPart).MaxBy(qubit => ownTime(qubit) ?? qubit.MeasuredAt);
}
