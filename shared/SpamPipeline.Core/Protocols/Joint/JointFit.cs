using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Ancilla;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>The analysis of <see cref="JointCircuits"/>.</summary>
internal sealed class JointFit(GroupCounts counts, Star star)
{
    private const int EmptySet = 0;

    public JointPreparation Result()
    {
        var group = new JointPreparation { Qubits = star.Targets, Ancilla = star.Ancilla };
        var copies = Enumerable.Range(1, star.SetCount - 1).Select(Copy).ToList();
        if (!copies.All(copy => copy.HasSignal))
            return group with { Reason = "no signal: a qubit is dead, a coupler is broken, or the shots are too few" };

        Bracket[] polarizations = [Bracket.Of(1), .. copies.Select(copy => copy.Polarization)];
        var fit = new GroupPreparationFit(polarizations, Frequency);
        var result = fit.Result((number, least, most) => number.Within(least, most));
        return group with
        {
            Polarizations = result.Polarizations,
            Probabilities = result.Probabilities,
            Covariances = result.Covariances,
            Readout = result.Readout,
            FitProbability = Significance.OfWorst([.. copies.Select(copy => copy.FitProbability)]),
        };
    }

    private CopiedParity Copy(int set) => new(Twirled(EmptySet), Twirled(set), star.MaskOf(set), star.AncillaMask);

    private TwirledSetting Twirled(int set) => new(counts, JointCircuits.Setting(set), star.Members.Count);

    /// <summary>Averaged over both values of the ancilla.</summary>
    private Uncertain Frequency(int read, int asked)
    {
        double IsRead(int outcome) => (outcome & ~star.AncillaMask) == star.MaskOf(read) ? 1 : 0;
        Uncertain From(int state) => counts.Mean(JointCircuits.Setting(EmptySet), state, IsRead);
        return (From(star.MaskOf(asked)) + From(star.MaskOf(asked) | star.AncillaMask)) / 2;
    }
}
