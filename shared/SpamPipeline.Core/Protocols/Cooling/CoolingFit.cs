using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Ancilla;

namespace SpamPipeline.Core.Protocols.Cooling;

/// <summary>Solves for one qubit's errors from the shots in which its ancilla read 0 (Yu and Wei, App. A.2).</summary>
internal sealed class CoolingFit
{
    private const int PairWidth = 2;

    /// <summary>At this error, a bit has nothing to do with what was asked for.</summary>
    private const double RandomError = 0.5;

    private readonly Uncertain _own;
    private readonly Uncertain _ancilla;
    private readonly Uncertain _kept;
    private readonly Uncertain _keptSignal;
    private readonly CopiedParity _copy;

    public CoolingFit(GroupCounts counts, string uncooledSetting, int bit)
    {
        var qubitMask = 1 << bit;
        var ancillaMask = 1 << (1 - bit);
        var before = new TwirledSetting(counts, uncooledSetting, PairWidth);
        var after = new TwirledSetting(counts, CoolingCircuits.CooledSetting(bit), PairWidth);
        double Kept(int errors) => (errors & ancillaMask) == 0 ? 1 : 0;
        double Sign(int errors) => (errors & qubitMask) == 0 ? 1 : -1;

        _own = before.Contrast(qubitMask);
        _ancilla = before.Contrast(ancillaMask);
        _kept = after.Mean(Kept);
        _keptSignal = after.Mean(errors => Kept(errors) * Sign(errors));
        _copy = new CopiedParity(before, after, qubitMask, ancillaMask);
    }

    public bool HasSignal => new[] { _own, _ancilla, _keptSignal }.All(StandaloneCircuits.StandsOut);

    public bool CanBoundGateNoise => HasSignal && _copy.HasSignal;

    /// <summary>The factor by which cooling raised the qubit's contrast, and so its polarization.</summary>
    private Uncertain Gain => _keptSignal / _kept / _own;

    /// <summary>The error left of δ_SP by a perfect CNOT to an ancilla with this mean combined error.</summary>
    public static Uncertain CooledError(Uncertain error, Uncertain ancilla) =>
        error * ancilla / (error * ancilla + (1 - error) * (1 - ancilla));

    /// <summary>The paper's solution.</summary>
    public CoolingResult WithIdealGate()
    {
        var polarization = IdealPolarization();
        var preparation = BitFlip.Of(polarization);
        return new CoolingResult(
            Preparation: preparation.Within(0, RandomError),
            Readout: BitFlip.Of(_own / polarization).Within(0, RandomError),
            Cooled: CooledError(preparation, BitFlip.Of(_ancilla)).Within(0, RandomError)
        );
    }

    public CoolingEstimates WithGateNoise(int ancilla)
    {
        var polarization = _copy.Polarization;
        return new CoolingEstimates
        {
            Ancilla = ancilla,
            Preparation = ErrorOf(polarization),
            Readout = ErrorOf(polarization.Reciprocal.Scaled(_own)),
            Cooled = ErrorOf(polarization.Scaled(Gain)),
            Kept = _kept.Within(0, 1),
            IdealGate = WithIdealGate().Preparation,
            FitProbability = _copy.FitProbability,
        };
    }

    private static Estimate ErrorOf(Bracket shrink) =>
        new Bracket(BitFlip.Of(shrink.Value), BitFlip.Of(shrink.Most), BitFlip.Of(shrink.Least)).Within(0, RandomError);

    /// <summary>
    /// Cooling by an ancilla of contrast a turns the polarization s into (s + a) / (1 + s·a), so the gain in contrast
    /// gives a quadratic in s.
    /// </summary>
    private Uncertain IdealPolarization()
    {
        var gain = Gain;
        var discriminant = (gain - 1) * (gain - 1) + 4 * gain * _ancilla * _ancilla;
        return (1 - gain + discriminant.Pow(0.5)) / (2 * gain * _ancilla);
    }
}
