using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Tomography;

/// <summary>The detector of some of a request's bits.</summary>
/// <param name="Bits">The classical bits, in the order of the detector's own qubits.</param>
/// <param name="Elements">For each outcome, its element's coefficient of each Pauli.</param>
/// <param name="Errors">Independent changes of those coefficients, each of one standard error.</param>
/// <param name="Source">Where it came from.</param>
/// <param name="MeasuredAt">When it was measured.</param>
internal sealed record DetectorBlock(
    int[] Bits,
    double[][] Elements,
    IReadOnlyList<double[][]> Errors,
    DetectorSource Source,
    DateTimeOffset? MeasuredAt
)
{
    /// <summary>How each combined error depends on the two combined errors and on the preparation error.</summary>
    private static readonly double[][] CombinedSlopes =
    [
        [1, 0, 0],
        [0, 1, 0],
    ];

    /// <summary>The best detectors that a calibration has for these qubits, or those of one source.</summary>
    public static List<DetectorBlock> For(
        Calibration calibration,
        IReadOnlyList<QubitCalibration> qubits,
        DetectorSource? source
    )
    {
        var blocks = new List<DetectorBlock>();
        var numbers = qubits.Select(qubit => qubit.Qubit).ToList();
        bool IsFree(int bit) => blocks.All(block => !block.Bits.Contains(bit));

        foreach (var group in NewestGroupsFirst(calibration, source))
        {
            if (!group.Qubits.All(numbers.Contains))
                continue;
            var bits = group.Qubits.Select(qubit => numbers.IndexOf(qubit)).ToArray();
            if (bits.All(IsFree))
                blocks.Add(OfGroup(bits, group));
        }

        foreach (var (bit, qubit) in qubits.Index())
        {
            if (IsFree(bit))
                blocks.Add(OfQubit(bit, qubit, source ?? BestSource(qubit)));
        }

        return blocks;
    }

    /// <summary>The joint detectors that a source allows. Of two equally new, the larger comes first.</summary>
    private static IEnumerable<GroupDetector> NewestGroupsFirst(Calibration calibration, DetectorSource? source)
    {
        var allowsGroups = source is null or DetectorSource.Povm;
        if (!allowsGroups || calibration.Detectors is null)
            return [];
        return calibration
            .Detectors.OrderByDescending(group => group.MeasuredAt)
            .ThenByDescending(group => group.Qubits.Count);
    }

    private static DetectorSource BestSource(QubitCalibration qubit)
    {
        if (qubit.Detector is not null)
            return DetectorSource.Povm;
        return qubit.Preparation is not null ? DetectorSource.Readout : DetectorSource.Combined;
    }

    private static DetectorBlock OfGroup(int[] bits, GroupDetector group)
    {
        var outcomes = group.Elements.Count;
        var elements = group.Elements.Select(element => Coefficients(element, outcomes)).ToArray();
        var errors = new List<double[][]>();
        for (var outcome = 1; outcome < outcomes; outcome++)
        {
            for (var pauli = 0; pauli < elements[outcome].Length; pauli++)
                errors.Add(Change(outcomes, outcome, pauli, group.StdError));
        }

        return new DetectorBlock(bits, elements, errors, DetectorSource.Povm, group.MeasuredAt);
    }

    private static double[] Coefficients(ComplexMatrix element, int size)
    {
        var traces = Hermitian.ToPauli(element.Positive(size, "An element"));
        return Array.ConvertAll(traces, trace => trace / size);
    }

    private static DetectorBlock OfQubit(int bit, QubitCalibration qubit, DetectorSource source)
    {
        Require.That(
            source != DetectorSource.Povm || qubit.Detector is not null,
            $"Qubit {qubit.Qubit} has no POVM; run a sweep with the detector protocol."
        );
        Require.That(
            source != DetectorSource.Readout || qubit.Preparation is not null,
            $"Qubit {qubit.Qubit} has no readout errors; run a sweep with the separate protocol."
        );
        var estimates = ElementOfZero(qubit, source);
        var zero = Array.ConvertAll(estimates, coefficient => coefficient.Value);
        double[][] Error(Estimate coefficient, int pauli) =>
            Change(outcomes: 2, outcome: 1, pauli, coefficient.StdError ?? 0);
        return new DetectorBlock(
            Bits: [bit],
            Elements: [zero, IdentityMinus(zero)],
            Errors: [.. estimates.Select(Error)],
            source,
            TimeOf(qubit, source)
        );
    }

    private static double[] IdentityMinus(double[] element) =>
        [1 - element[PauliIndex.I], -element[PauliIndex.X], -element[PauliIndex.Y], -element[PauliIndex.Z]];

    private static DateTimeOffset? TimeOf(QubitCalibration qubit, DetectorSource source) =>
        source switch
        {
            DetectorSource.None => null,
            DetectorSource.Povm => qubit.Detector!.MeasuredAt ?? qubit.MeasuredAt,
            _ => qubit.MeasuredAt,
        };

    /// <summary>The coefficients of I, X, Y and Z in the element for reading 0.</summary>
    private static Estimate[] ElementOfZero(QubitCalibration qubit, DetectorSource source) =>
        source switch
        {
            DetectorSource.Povm => [qubit.Detector!.Pi0, qubit.Detector.PiX, qubit.Detector.PiY, qubit.Detector.PiZ],
            DetectorSource.None => Diagonal(pi0: new Estimate(0.5), piZ: new Estimate(0.5)),
            _ => Classical(qubit, withoutPreparation: source == DetectorSource.Readout),
        };

    private static Estimate[] Diagonal(Estimate pi0, Estimate piZ) => [pi0, new Estimate(0), new Estimate(0), piZ];

    private static Estimate[] Classical(QubitCalibration qubit, bool withoutPreparation)
    {
        var preparation = withoutPreparation ? qubit.Preparation!.Value : 0;
        var matrix = qubit.Spam.Without(preparation);
        var slopes = withoutPreparation ? qubit.Spam.SlopesWithout(preparation) : CombinedSlopes;
        double[] halfDifference = [.. slopes[0].Zip(slopes[1], (ofError0, ofError1) => (ofError0 - ofError1) / 2)];
        double[] halfSum = [.. slopes[0].Zip(slopes[1], (ofError0, ofError1) => (ofError0 + ofError1) / 2)];
        return Diagonal(
            pi0: new Estimate((1 - matrix.Error0 + matrix.Error1) / 2, qubit.StdErrorAlong(halfDifference)),
            piZ: new Estimate(matrix.Contrast / 2, qubit.StdErrorAlong(halfSum))
        );
    }

    /// <summary>
    /// Moves one coefficient between an outcome and outcome 0, so that the elements still sum to the identity.
    /// </summary>
    private static double[][] Change(int outcomes, int outcome, int pauli, double size)
    {
        var change = Enumerable.Range(0, outcomes).Select(_ => new double[outcomes * outcomes]).ToArray();
        change[0][pauli] = size;
        change[outcome][pauli] = -size;
        return change;
    }
}
