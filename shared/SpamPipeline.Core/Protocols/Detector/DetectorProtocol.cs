using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>Detector tomography on the six Pauli states (Aasen et al.), which are taken as mixed by the measured preparation error.</summary>
internal sealed class DetectorProtocol : IProtocol
{
    public const int LargestGroup = 3;

    public string Name => "detector";

    public IReadOnlyList<string> Needs => ["separate"];

    public int LargestNamedGroup => LargestGroup;

    /// <summary>
    /// A named group gets all its 6ᵏ product states. Otherwise each qubit gets its six, with its partner in the same and in the
    /// opposite one, so that crosstalk averages out. Each runs with and without a Z first, against coherent preparation error.
    /// </summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        var size = group.Qubits.Count;
        var runs = !group.Named
            ? Enumerable
                .Range(0, 12)
                .Select(index => (Setting: Setting(index / 2), States: index / 2 + 6 * (index / 2 ^ index % 2)))
                .ToList()
            :
            [
                .. Enumerable
                    .Range(0, size > LargestGroup ? 0 : (int)Math.Pow(6, size))
                    .Select(states => (Setting(size, states), states)),
            ];
        foreach (var ((setting, states), twirl) in runs.SelectMany(run => new[] { (run, false), (run, true) }))
        {
            var (circuit, ideal) = (group.Gates.Circuit(), 0);
            foreach (var (bit, qubit) in group.Qubits.Index())
            {
                var state = states / (int)Math.Pow(6, bit) % 6;
                circuit.Pauli(qubit, x: false, z: twirl);
                _ =
                    state < 4
                        ? circuit.FromZ(qubit, "XY"[state / 2]).Pauli(qubit, x: false, z: state % 2 == 1)
                        : circuit.Pauli(qubit, x: state == 5, z: false);
                ideal |= state % 2 << bit;
            }

            yield return new GroupCircuit(
                setting,
                ideal,
                group.Settings.ShotsEach(runs.Count / 3),
                circuit.Measure(group.Qubits)
            );
        }
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (!group.Named)
        {
            return fit with
            {
                Qubits =
                [
                    .. fit.Qubits.Select(
                        (qubit, bit) =>
                            qubit.Status == QubitStatus.Dead
                                ? qubit
                                : qubit with
                                {
                                    Detector = Single(counts, qubit, bit),
                                }
                    ),
                ],
            };
        }

        // A named group's preparation errors come from other groups, so its fit waits for the assembly.
        var size = group.Qubits.Count;
        return size > LargestGroup
            ? fit
            : fit with
            {
                DetectorCounts =
                [
                    .. Enumerable
                        .Range(0, (int)Math.Pow(6, size))
                        .Select(states =>
                            counts[Setting(size, states)]
                                .Select(run => run.Counts.Outcomes.ToDense())
                                .Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)])
                        ),
                ],
            };
    }

    public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
    {
        var known = calibration.Qubits.ToDictionary(qubit => qubit.Qubit);
        GroupDetector[] groups =
        [
            .. fits.Where(fit =>
                    fit.DetectorCounts is not null && fit.Qubits.All(qubit => qubit.Status != QubitStatus.Dead)
                )
                .Select(fit =>
                    Joint(
                        [.. fit.Qubits.Select(qubit => known.GetValueOrDefault(qubit.Qubit, qubit))],
                        fit.DetectorCounts!
                    ) with
                    {
                        MeasuredAt = calibration.MeasuredAt,
                    }
                ),
        ];
        return groups.Length == 0 ? calibration : calibration with { Detectors = groups };
    }

    public QubitCalibration CarryForward(QubitCalibration fresh, QubitCalibration earlier) =>
        fresh.Detector is null && earlier.Detector is { } detector
            ? fresh with
            {
                Detector = detector with { MeasuredAt = detector.MeasuredAt ?? earlier.MeasuredAt },
            }
            : fresh;

    public Calibration CarryForward(Calibration fresh, Calibration earlier) =>
        fresh with
        {
            Detectors = QubitGroups.Merge(fresh.Detectors, earlier.Detectors, group => group.Qubits),
        };

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits.Where(qubit => qubit.Detector is not null))
        {
            var (pi0, length) = (
                qubit.Detector!.Pi0.Value,
                double.Hypot(double.Hypot(qubit.Detector.PiX.Value, qubit.Detector.PiY.Value), qubit.Detector.PiZ.Value)
            );
            Require.That(
                length <= Math.Min(pi0, 1 - pi0) + 1e-6,
                $"Qubit {qubit.Qubit}'s detector would give negative probabilities."
            );
        }

        Require.NoNulls(calibration.Detectors, "detectors");
        foreach (var group in calibration.Detectors ?? [])
        {
            var (size, name) = (1 << group.Qubits.Count, $"The detector of [{Require.List(group.Qubits)}]");
            QubitGroups.Check(group.Qubits, LargestGroup);
            Require.NoNulls(group.Elements, name);
            Require.Rate(group.StdError, $"{name}'s stdError");
            Require.That(
                group.Elements.Count == size
                    && group
                        .Elements.Aggregate(Matrix<Complex>.Build.DenseIdentity(size), (rest, element) =>
                            rest - element.Positive(size, $"{name}'s element")
                        )
                        .FrobeniusNorm() < 1e-6,
                $"{name} needs {size} elements that sum to the identity."
            );
        }
    }

    /// <summary>The states are +X, −X, +Y, −Y, +Z and −Z. A setting holds both signs of an axis.</summary>
    private static string Setting(int state) => $"detector {"XYZ"[state / 2]}";

    private static string Setting(int size, int states) => $"detector{size} {states}";

    private static QubitDetector Single(GroupCounts counts, QubitCalibration qubit, int bit)
    {
        var polarization = qubit.Separate is { } separate
            ? 1 - 2 * SeparateFit.Preparation(counts, bit, separate.Estimator)
            : 1;
        var zeros = Enumerable
            .Range(0, 6)
            .Select(state =>
                counts.Error(Setting(state), bit, state % 2) is var error && state % 2 == 0 ? 1 - error : error
            )
            .ToArray();
        var shots = counts[Setting(0)].Sum(run => run.Counts.Shots) / 2.0;
        var elements = PovmFit.Fit(
            [.. zeros.Select(zero => new[] { shots * zero.Value, shots * (1 - zero.Value) })],
            [1 - 2 * (qubit.Preparation?.Value ?? 0)]
        );

        // The error bars are those of the linear estimate, which is the most likely one away from the edges.
        var traces = Hermitian.ToPauli(elements[0]);
        Estimate Axis(int axis) =>
            new(traces[axis + 1] / 2, ((zeros[2 * axis] - zeros[2 * axis + 1]) / 2 / polarization).StdError);
        return new QubitDetector
        {
            Pi0 = new Estimate(traces[0] / 2, (zeros.Aggregate((sum, zero) => sum + zero) / 6).StdError),
            PiX = Axis(0),
            PiY = Axis(1),
            PiZ = Axis(2),
            Elements = Array.ConvertAll(elements, ComplexMatrix.Of),
            NonClassical = PovmFit.NonClassical(elements),
            PreparationKnown = qubit.Preparation is not null,
        };
    }

    private static GroupDetector Joint(QubitCalibration[] qubits, double[][] counts)
    {
        var polarizations = Array.ConvertAll(qubits, qubit => 1 - 2 * (qubit.Preparation?.Value ?? 0));
        var elements = PovmFit.Fit(counts, polarizations);

        // A full-weight coefficient rests on the 2ᵏ states of one basis, where an outcome has a probability of about 2⁻ᵏ.
        var size = elements.Length;
        var shotNoise =
            Math.Sqrt((size - 1.0) / (size * size * size * counts.Average(state => state.Sum())))
            / polarizations.Aggregate((a, b) => a * b);
        return new GroupDetector
        {
            Qubits = [.. qubits.Select(qubit => qubit.Qubit)],
            Elements = Array.ConvertAll(elements, ComplexMatrix.Of),
            StdError = Math.Min(
                1,
                double.Hypot(shotNoise, 2 * Math.Sqrt(qubits.Sum(qubit => qubit.Preparation?.Variance ?? 0)) / size)
            ),
            NonClassical = PovmFit.NonClassical(elements),
            Crosstalk = PovmFit.Crosstalk(elements),
            PreparationKnown = qubits.All(qubit => qubit.Preparation is not null),
        };
    }
}
