using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Ancilla;

/// <summary>
/// The initial polarization s of a set of qubits, from twirled CNOTs that copy their parity to an ancilla. The CNOTs
/// put s into the ancilla's contrast, and take it out of the joint contrast of the set and the ancilla. Their noise
/// shrinks both, by f and g, so one change gives s·f and the other s/g.
/// </summary>
/// <param name="before">All the qubits, read without the CNOTs.</param>
/// <param name="after">The same, read after them.</param>
/// <param name="set">The mask of the set's bits.</param>
/// <param name="ancilla">The mask of the ancilla's bit.</param>
internal sealed class CopiedParity(TwirledSetting before, TwirledSetting after, int set, int ancilla)
{
    private readonly Uncertain _own = before.Contrast(set);
    private readonly Uncertain _ancillaBefore = before.Contrast(ancilla);
    private readonly Uncertain _jointBefore = before.Contrast(set | ancilla);
    private readonly Uncertain _ancillaAfter = after.Contrast(ancilla);
    private readonly Uncertain _jointAfter = after.Contrast(set | ancilla);

    public bool HasSignal =>
        new[] { _ancillaBefore, _jointBefore, _ancillaAfter, _jointAfter }.All(StandaloneCircuits.StandsOut);

    /// <summary>Its value takes f = g, as the separate protocol's extrapolated estimator does.</summary>
    public Bracket Polarization => new((Least * Most).Pow(0.5), Least, Most);

    /// <summary>Tests that the ends are physical, and that the ancilla's errors are independent of the set's.</summary>
    public double FitProbability
    {
        get
        {
            var dependence = _jointBefore - _own * _ancillaBefore;
            Uncertain[] excesses = [Least - Most, Least - 1, _own - Most, dependence, 0 - dependence];
            return Significance.OfWorst([.. excesses.Select(Significance.AboveZero)]);
        }
    }

    /// <summary>Lin et al.'s β/α.</summary>
    private Uncertain Least => _ancillaAfter / _ancillaBefore;

    private Uncertain Most => _jointBefore / _jointAfter;
}
