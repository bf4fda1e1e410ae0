using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Bounds;

/// <summary>The analysis of <see cref="GroupPreparation"/>.</summary>
internal sealed class GroupPreparationFit
{
    private const int EmptySet = 0;

    private readonly GroupCounts _data;
    private readonly int[] _bits;

    /// <summary>Every basis state. The same numbers stand for the sets of qubits.</summary>
    private readonly int[] _states;

    private readonly Uncertain[] _polarizations;

    /// <summary>For each pattern of flips, its weight in the mixture that undoes the preparation error.</summary>
    private readonly Uncertain[] _inverse;

    public GroupPreparationFit(GroupCounts data, int size)
    {
        _data = data;
        _bits = [.. Enumerable.Range(0, size)];
        _states = [.. Enumerable.Range(0, 1 << size)];
        var contrasts = Array.ConvertAll(_states, AncillaContrast);
        Require.That(
            contrasts.All(StandaloneCircuits.StandsOut),
            "The ancilla shows no signal: it is dead, a coupler is broken, or the shots are too few."
        );
        _polarizations = Array.ConvertAll(contrasts, contrast => contrast / contrasts[EmptySet]);
        _inverse = InverseWalsh(Array.ConvertAll(_polarizations, polarization => 1 / polarization));
    }

    public GroupPreparationResult Result() =>
        new(
            Polarizations: Array.ConvertAll(_polarizations, polarization => polarization.Within(-1, 1)),
            Probabilities: Array.ConvertAll(InverseWalsh(_polarizations), probability => probability.Within(0, 1)),
            Covariances: Table(_bits, Covariance),
            Readout: Table(_states, Readout)
        );

    private static Estimate[][] Table(int[] indices, Func<int, int, Estimate> entry) =>
        Array.ConvertAll(indices, row => Array.ConvertAll(indices, column => entry(row, column)));

    private Uncertain AncillaContrast(int set) => _data.Contrast(GroupPreparationCircuits.ParitySetting(set), bit: 0);

    /// <summary>From a value for each set's parity to a weight for each state.</summary>
    private Uncertain[] InverseWalsh(Uncertain[] bySet)
    {
        var weights = new Uncertain[_states.Length];
        foreach (var state in _states)
        {
            Uncertain sum = 0;
            foreach (var set in _states)
                sum = IndexDigits.HasEvenParity(state, set) ? sum + bySet[set] : sum - bySet[set];
            weights[state] = sum / _states.Length;
        }

        return weights;
    }

    private Estimate Covariance(int firstBit, int secondBit)
    {
        var first = 1 << firstBit;
        var second = 1 << secondBit;

        // Z² = 1, so a qubit taken twice leaves the empty set. An error is (1 − Z)/2, which gives the quarter.
        var covarianceOfZ = _polarizations[first ^ second] - _polarizations[first] * _polarizations[second];
        return (covarianceOfZ / 4).Within(-1, 1);
    }

    private Estimate Readout(int read, int actual)
    {
        Uncertain sum = 0;
        foreach (var asked in _states)
        {
            var frequency = _data.Mean(GroupPreparationCircuits.Direct, asked, outcome => outcome == read ? 1 : 0);
            sum += frequency * _inverse[asked ^ actual];
        }

        return sum.Within(0, 1);
    }
}
