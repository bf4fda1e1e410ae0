using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>The detector of some of a request's bits.</summary>
/// <param name="Bits">The classical bits, in the order of the detector's own qubits.</param>
/// <param name="Qubits">The qubit of each of those bits.</param>
/// <param name="Elements">For each outcome, its element's coefficient of each Pauli.</param>
/// <param name="Source">Where it came from.</param>
internal sealed record DetectorBlock(int[] Bits, QubitCalibration[] Qubits, double[][] Elements, DetectorSource Source)
{
    /// <summary>How each combined error depends on the two combined errors and on the preparation error.</summary>
    private static readonly double[][] CombinedSlopes =
    [
        [1, 0, 0],
        [0, 1, 0],
    ];

    /// <summary>Independent changes of the elements, each of one standard error.</summary>
    public IReadOnlyList<double[][]> Errors { get; private init; } = [];

    /// <summary>Whether δ_SP was told apart from it. If not, δ_SP is booked as its error.</summary>
    public bool UsesPreparation { get; private init; }

    /// <summary>The fit that gave a POVM.</summary>
    public UsedFit? Fit { get; private init; }

    /// <summary>The POVM, if it is of several qubits.</summary>
    public GroupDetector? Group { get; private init; }

    public static DetectorBlock OfGroup(int[] bits, QubitCalibration[] qubits, GroupDetector group)
    {
        var outcomes = group.Elements.Count;
        var elements = group.Elements.Select(element => Coefficients(element, outcomes)).ToArray();
        var block = new DetectorBlock(bits, qubits, elements, DetectorSource.Povm)
        {
            UsesPreparation = group.PreparationKnown,
            Fit = UsedFit.Of(group),
            Group = group,
        };
        var errors = new List<double[][]>();
        for (var outcome = 1; outcome < outcomes; outcome++)
        {
            for (var pauli = 0; pauli < elements[outcome].Length; pauli++)
                errors.Add(Change(outcomes, outcome, pauli, group.StdError));
        }

        // An error of δ_SP moves many coefficients together, which their separate errors cannot stand for.
        foreach (var (member, qubit) in qubits.Index())
            errors.Add(block.PreparationChange(member, qubit.Preparation?.StdError ?? 0));
        return block with { Errors = errors };
    }

    public static DetectorBlock OfQubit(int bit, QubitCalibration qubit, DetectorSource source) =>
        source switch
        {
            DetectorSource.Povm => OfPovm(bit, qubit, qubit.Detector!),
            DetectorSource.None => new([bit], [qubit], ElementsOf(new ReadoutMatrix(0, 0)), source),
            _ => Classical(bit, qubit, source),
        };

    /// <summary>Where a member's δ_SP can lie. One that is booked as the detector's can be all of its error.</summary>
    public PreparationRange Range(int member)
    {
        var qubit = Qubits[member];
        if (Source == DetectorSource.None)
            return default;
        if (!UsesPreparation)
            return new PreparationRange(Value: 0, Least: 0, Most: qubit.Spam.LargestPreparationError);
        if (qubit.Preparation is null)
            return default;
        var range = PreparationRange.Of(qubit);
        return RestsOnOtherPreparation(qubit) ? range.SeenFrom(ImpliedPreparation(member)) : range;
    }

    /// <summary>A POVM keeps the error of the δ_SP that it was fitted with, however narrow a later one is.</summary>
    private bool RestsOnOtherPreparation(QubitCalibration qubit) =>
        Fit is { } fit
        && qubit.Repeat is not null
        && fit.MeasuredAt != (qubit.Preparation!.MeasuredAt ?? qubit.MeasuredAt);

    /// <summary>The δ_SP with which a POVM gives a member's combined errors.</summary>
    private double ImpliedPreparation(int member)
    {
        var qubit = Qubits[member];
        var part = Group is null ? ClassicalPart.Of(qubit.Detector!) : ClassicalPart.Of(Group, member, qubit);
        var polarization = qubit.Spam.Contrast / (2 * part.PiZ);
        return Math.Clamp((1 - polarization) / 2, 0, PreparationRange.Ceiling);
    }

    /// <summary>The slopes of the elements by a member's spam0, spam1 and preparation.</summary>
    public double[][][] Slopes(int member)
    {
        if (Source is DetectorSource.Povm or DetectorSource.None)
            return [NoChange(Elements.Length), NoChange(Elements.Length), PreparationChange(member, size: 1)];
        var slopes = ErrorSlopes(Qubits[member], UsesPreparation);
        return [.. slopes[0].Zip(slopes[1], ErrorChange)];
    }

    /// <summary>
    /// The slopes of the elements by a member's combined error for one value. More of what stands for that value is
    /// read as the other, which holds for a POVM as for a classical detector.
    /// </summary>
    public double[][] SlopesByError(int member, int value)
    {
        var spam = Qubits[member].Spam;
        var bit = 1 << member;
        double[] Slope(int outcome)
        {
            var sign = IndexDigits.Bit(outcome, member) == value ? -1 : 1;
            double OfValue(double readAs0, double readAs1) =>
                spam.Inverse(value, read: 0) * readAs0 + spam.Inverse(value, read: 1) * readAs1;
            return [.. Elements[outcome & ~bit].Zip(Elements[outcome | bit], OfValue).Select(part => sign * part)];
        }

        return [.. Enumerable.Range(0, Elements.Length).Select(Slope)];
    }

    private static DetectorBlock OfPovm(int bit, QubitCalibration qubit, QubitDetector detector)
    {
        Estimate[] estimates = [detector.Pi0, detector.PiX, detector.PiY, detector.PiZ];
        var zero = Array.ConvertAll(estimates, coefficient => coefficient.Value);
        double[][] Error(Estimate coefficient, int pauli) =>
            Change(outcomes: 2, outcome: 1, pauli, coefficient.StdError ?? 0);
        return new DetectorBlock([bit], [qubit], [zero, IdentityMinus(zero)], DetectorSource.Povm)
        {
            Errors = [.. estimates.Select(Error)],
            UsesPreparation = detector.PreparationKnown,
            Fit = UsedFit.OfDetector(qubit),
        };
    }

    private static DetectorBlock Classical(int bit, QubitCalibration qubit, DetectorSource source)
    {
        var usesPreparation = source == DetectorSource.Readout;
        var matrix = usesPreparation ? qubit.Spam.Without(qubit.Preparation!.Value) : qubit.Spam;

        // The error in reading 1 is split into the part that follows the error in reading 0, and the rest.
        var slopes = ErrorSlopes(qubit, usesPreparation);
        var ofError0 = qubit.StdErrorAlong(slopes[0]);
        var ofError1 = qubit.StdErrorAlong(slopes[1]);
        var covariance = QubitCalibration.Bilinear(slopes[0], qubit.CovarianceOrDiagonal, slopes[1]);
        var following = ofError0 > 0 ? Math.Clamp(covariance / ofError0, -ofError1, ofError1) : 0;
        var rest = Math.Sqrt(ofError1 * ofError1 - following * following);
        return new DetectorBlock([bit], [qubit], ElementsOf(matrix), source)
        {
            Errors = [ErrorChange(ofError0, following), ErrorChange(0, rest)],
            UsesPreparation = usesPreparation,
        };
    }

    private static double[][] ErrorSlopes(QubitCalibration qubit, bool usesPreparation) =>
        usesPreparation ? qubit.Spam.SlopesWithout(qubit.Preparation!.Value) : CombinedSlopes;

    private static double[][] ElementsOf(ReadoutMatrix matrix)
    {
        double[] zero = [(1 - matrix.Error0 + matrix.Error1) / 2, 0, 0, matrix.Contrast / 2];
        return [zero, IdentityMinus(zero)];
    }

    private static double[] IdentityMinus(double[] element) =>
        [1 - element[PauliIndex.I], -element[PauliIndex.X], -element[PauliIndex.Y], -element[PauliIndex.Z]];

    private static double[] Coefficients(ComplexMatrix element, int size)
    {
        var traces = Hermitian.ToPauli(element.Positive(size, "An element"));
        return Array.ConvertAll(traces, trace => trace / size);
    }

    private static double[][] NoChange(int outcomes) =>
        [.. Enumerable.Range(0, outcomes).Select(_ => new double[outcomes * outcomes])];

    /// <summary>
    /// Moves one coefficient between an outcome and outcome 0, so that the elements still sum to the identity.
    /// </summary>
    private static double[][] Change(int outcomes, int outcome, int pauli, double size)
    {
        var change = NoChange(outcomes);
        change[0][pauli] = size;
        change[outcome][pauli] = -size;
        return change;
    }

    /// <summary>How a classical detector's elements change when its two errors rise by so much.</summary>
    private static double[][] ErrorChange(double rise0, double rise1)
    {
        double[] zero = [(rise1 - rise0) / 2, 0, 0, -(rise0 + rise1) / 2];
        return [zero, Array.ConvertAll(zero, coefficient => -coefficient)];
    }

    /// <summary>A POVM's coefficients of a member's X, Y and Z were divided by its polarization.</summary>
    private double[][] PreparationChange(int member, double size)
    {
        if (!UsesPreparation || Qubits[member].Preparation is not { } preparation)
            return NoChange(Elements.Length);
        var growth = 2 * size / (1 - 2 * preparation.Value);
        double Moved(double coefficient, int pauli) =>
            PauliIndex.Factor(pauli, member) == PauliIndex.I ? 0 : coefficient * growth;
        return Array.ConvertAll(Elements, element => element.Select(Moved).ToArray());
    }
}
