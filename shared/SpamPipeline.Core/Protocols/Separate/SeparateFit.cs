using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Readout;

namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>
/// Solves for each qubit's δ_SP. A CNOT from a qubit shrinks its ancilla's contrast by s = 1 − 2δ_SP, and by the gate's
/// noise.
/// </summary>
internal static class SeparateFit
{
    /// <summary>A gate that keeps less than this share of a contrast counts as broken.</summary>
    private const double BrokenBelow = 0.5;

    /// <summary>Depolarizing noise draws one of the 16 Paulis on two qubits, of which all but one are errors.</summary>
    private const double ErrorShareOfPaulis = 15.0 / 16;

    /// <summary>At this δ_SP, a qubit's state has nothing to do with what was asked for.</summary>
    private const double RandomPreparation = 0.5;

    public static GroupFit Of(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        if (group.Named)
            return fit;
        if (!group.IsPair)
            return WithoutAncilla(fit, "it has no working neighbour to serve as its ancilla");
        var dead = fit.Qubits.FirstOrDefault(qubit => qubit.Status == QubitStatus.Dead);
        if (dead is not null)
            return WithoutAncilla(fit, $"its ancilla, qubit {dead.Qubit}, is dead");

        var asked = group.Settings.ChosenEstimator;
        var lacksReverse = asked == PreparationEstimator.Symmetric && group.Share?.OnlyControl is not null;
        var estimator = lacksReverse ? PreparationEstimator.Extrapolated : asked;
        var controlBits = (group.Share ?? ShotShare.Even).ControlBits;
        var directions = Array.ConvertAll(controlBits, bit => new Direction(counts, bit));
        if (directions.Any(direction => direction.Broken))
            return WithBrokenCoupler(fit, group.Qubits);

        var parameters = directions.ToDictionary(
            direction => direction.Bit,
            direction => direction.Parameters(estimator)
        );
        return fit.WithEachQubit(Separated) with { Coupler = WorkingCoupler(group.Qubits, directions) };

        QubitCalibration Separated(QubitCalibration qubit, int bit)
        {
            var ancillaBit = 1 - bit;
            if (Array.Find(directions, direction => direction.Bit == bit) is not { } own)
            {
                return WithoutAncilla(
                    qubit,
                    $"it was measured only as the ancilla of qubit {group.Qubits[ancillaBit]}"
                );
            }

            var separated = Estimates(qubit, own, estimator, group.Qubits[ancillaBit]) with
            {
                Covariance = Uncertain.Covariance(parameters[bit], parameters[bit]),
                AncillaCovariance = parameters.TryGetValue(ancillaBit, out var ofAncilla)
                    ? Uncertain.Covariance(parameters[bit], ofAncilla)
                    : null,
            };
            if (lacksReverse)
                separated = separated with { Separate = separated.Separate! with { InPlaceOf = asked } };
            return separated.WithReadoutDerived();
        }
    }

    /// <summary>δ_SP as the data give it, before it is moved into its physical range.</summary>
    public static Uncertain Preparation(GroupCounts counts, int bit, PreparationEstimator estimator) =>
        new Direction(counts, bit).Preparation(estimator);

    private static QubitCalibration Estimates(
        QubitCalibration qubit,
        Direction direction,
        PreparationEstimator estimator,
        int ancilla
    )
    {
        var largest = qubit.Spam.LargestPreparationError;
        Estimate Under(PreparationEstimator assumption) => direction.Preparation(assumption).Within(0, largest);
        var chosen = Under(estimator);
        var least = direction.LeastPreparation;
        var most = direction.Preparation(PreparationEstimator.IdealGate);

        // Where noise crosses the ends or pushes the upper one below zero, an error bar's width must remain.
        var ceiling = direction.LargestPreparation;
        var upper = Math.Min(Math.Max(most.Value, 0) + Uncertain.Z95 * most.StdError, ceiling.Upper95);
        var lower = Math.Min(least.Lower95, Math.Min(most.Lower95, ceiling.Lower95));
        return qubit with
        {
            Preparation = chosen with
            {
                Lower = Math.Clamp(lower, 0, chosen.Value),
                Upper = Math.Clamp(upper, chosen.Value, RandomPreparation),
            },
            Separate = new SeparateEstimates
            {
                Ancilla = ancilla,
                Estimator = estimator,
                Symmetric = direction.HasReverse ? Under(PreparationEstimator.Symmetric) : null,
                IdealGate = Under(PreparationEstimator.IdealGate),
                Uncorrelated = Under(PreparationEstimator.Uncorrelated),
                Extrapolated = Under(PreparationEstimator.Extrapolated),
                DecayLower = least.Within(0, largest),
                DecayUpper = most.Within(0, largest),
                FitProbability = direction.FitProbability(estimator),
            },
        };
    }

    private static CouplerCalibration WorkingCoupler(IReadOnlyList<int> pair, Direction[] directions)
    {
        var meanFidelity =
            directions.Select(direction => direction.Fidelity).Aggregate((sum, next) => sum + next) / directions.Length;
        var error = ErrorShareOfPaulis * (1 - meanFidelity);
        return new CouplerCalibration
        {
            Qubits = pair,
            Error = error.Within(0, 1),
            Directions = [.. directions.Select(Flips)],
        };

        CnotFlips Flips(Direction direction) =>
            new(
                Control: pair[direction.Bit],
                Target: pair[1 - direction.Bit],
                ControlFlip: BitFlip.Of(direction.ControlFidelity).Within(0, 1),
                TargetFlip: BitFlip.Of(direction.TargetFidelity).Within(0, 1)
            );
    }

    private static GroupFit WithBrokenCoupler(GroupFit fit, IReadOnlyList<int> pair)
    {
        var coupler = new CouplerCalibration { Qubits = pair, Status = CouplerStatus.Broken };
        return WithoutAncilla(fit, $"the coupler {string.Join('-', pair)} is broken") with { Coupler = coupler };
    }

    private static GroupFit WithoutAncilla(GroupFit fit, string reason) =>
        fit.WithEachQubit((qubit, _) => WithoutAncilla(qubit, reason));

    private static QubitCalibration WithoutAncilla(QubitCalibration qubit, string reason) =>
        qubit.Status == QubitStatus.Dead ? qubit : qubit with { Status = QubitStatus.NoAncilla, Reason = reason };

    private static Uncertain? ContrastIfRun(GroupCounts counts, string setting, int bit) =>
        counts[setting].Any() ? counts.Contrast(setting, bit) : null;

    /// <summary>The contrasts that measure the qubit at one bit of the pair, with the other as its ancilla.</summary>
    private sealed class Direction(GroupCounts counts, int bit)
    {
        // The ancilla's contrast after 0, 1 and 2 CNOTs: α, β₁ = α·s·f and β₂ = α·f·g, with fidelities f, g ≤ 1.
        private readonly Uncertain _alpha = ReadoutProtocol.ContrastOfEqualStates(counts, 1 - bit);
        private readonly Uncertain _beta1 = counts.Contrast(SeparateCircuits.Setting(bit, 1), 1 - bit);
        private readonly Uncertain _beta2 = counts.Contrast(SeparateCircuits.Setting(bit, 2), 1 - bit);
        private readonly Uncertain? _ancillaAsControl = ContrastIfRun(
            counts,
            SeparateCircuits.Setting(1 - bit, 1),
            1 - bit
        );
        private readonly Uncertain _own = ReadoutProtocol.ContrastOfEqualStates(counts, bit);

        public int Bit => bit;

        public bool HasReverse => _ancillaAsControl is not null;

        public Uncertain Spam0 { get; } = counts.Error(ReadoutProtocol.Setting, bit, 0);

        public Uncertain Spam1 { get; } = counts.Error(ReadoutProtocol.Setting, bit, 1);

        public bool Broken => Math.Min(ControlFidelity.Value, AncillaContrastKept) < BrokenBelow;

        public Uncertain Fidelity => (_beta2 / _alpha).Pow(0.5);

        /// <summary>Eq. 56.</summary>
        public Uncertain ControlFidelity => counts.Contrast(SeparateCircuits.Setting(bit, 1), bit) / _own;

        /// <summary>Eq. 57.</summary>
        public Uncertain TargetFidelity => (_beta2 / _alpha / ControlFidelity).Pow(0.5);

        /// <summary>β₁/β₂ = s/g is at least s.</summary>
        public Uncertain LeastPreparation => BitFlip.Of(_beta1 / _beta2);

        /// <inheritdoc cref="ReadoutMatrix.LargestPreparationError"/>
        public Uncertain LargestPreparation =>
            Spam0.Value < Spam1.Value ? Spam0 / (1 + Spam0 - Spam1) : Spam1 / (1 + Spam1 - Spam0);

        /// <summary>
        /// The qubit's own contrast is at most s, so it bounds how much of β₁'s loss preparation can explain.
        /// </summary>
        private double AncillaContrastKept => Math.Min(_beta2.Value, _beta1.Value / _own.Value) / _alpha.Value;

        /// <summary>In the order of <see cref="QubitCalibration.Covariance"/>.</summary>
        public Uncertain[] Parameters(PreparationEstimator estimator) => [Spam0, Spam1, Preparation(estimator)];

        /// <summary>Each estimate is moved into its physical range. This tests how far that was.</summary>
        public double FitProbability(PreparationEstimator estimator)
        {
            var preparation = Preparation(estimator);
            Uncertain[] excesses =
            [
                0 - preparation,
                preparation - LargestPreparation,
                Fidelity - 1,
                ControlFidelity - 1,
                TargetFidelity - 1,
            ];
            return Significance.OfWorst([.. excesses.Select(Significance.AboveZero)]);
        }

        public Uncertain Preparation(PreparationEstimator estimator) =>
            BitFlip.Of(
                estimator switch
                {
                    PreparationEstimator.Symmetric => _beta1 / _ancillaAsControl!.Value,
                    PreparationEstimator.IdealGate => _beta1 / _alpha,
                    PreparationEstimator.Uncorrelated => _beta1 / _alpha / TargetFidelity,

                    // App. D extrapolates from 1, 3, 5… CNOTs. Once twirled, each two more shrink the contrast by
                    // β₂/α, so those circuits are not needed.
                    _ => _beta1 / _alpha / Fidelity,
                }
            );
    }
}
