using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Joint;

/// <summary>The last steps of Lin et al.'s Algorithm 1: the initial state, and with it the detector.</summary>
/// <param name="polarizations">The polarization of each set of the qubits. A set has a bit for each.</param>
/// <param name="frequency">How often the first argument was read when the second was asked for.</param>
internal sealed class GroupPreparationFit(Bracket[] polarizations, Func<int, int, Uncertain> frequency)
{
    private readonly int[] _bits = [.. Enumerable.Range(0, int.Log2(polarizations.Length))];

    /// <summary>Every basis state. The same numbers stand for the sets of qubits.</summary>
    private readonly int[] _states = [.. Enumerable.Range(0, polarizations.Length)];

    /// <summary>Makes an estimate of a number, within its physical range.</summary>
    public delegate Estimate Report(Bracket number, double least, double most);

    public GroupPreparationResult Result(Report report) =>
        new(
            Polarizations: Array.ConvertAll(polarizations, polarization => report(polarization, -1, 1)),
            Probabilities: Array.ConvertAll(_states, state => report(Probability(state), 0, 1)),
            Covariances: Array.ConvertAll(_bits, bit => Array.ConvertAll(Covariances(bit), it => report(it, -1, 1))),
            Readout: Array.ConvertAll(_states, read => Array.ConvertAll(Readout(read), it => report(it, 0, 1)))
        );

    private Bracket Probability(int state) => InverseWalsh(polarizations, state);

    /// <summary>From a value for each set's parity to the weight of one state.</summary>
    private Bracket InverseWalsh(Bracket[] bySet, int state)
    {
        var sum = Bracket.Of(0);
        foreach (var set in _states)
            sum = IndexDigits.HasEvenParity(state, set) ? sum + bySet[set] : sum - bySet[set];
        return sum.Scaled(1.0 / _states.Length);
    }

    private Bracket[] Covariances(int bit) => Array.ConvertAll(_bits, other => Covariance(1 << bit, 1 << other));

    private Bracket Covariance(int first, int second)
    {
        // Z² = 1, so a qubit taken twice leaves the empty set. An error is (1 − Z)/2, which gives the quarter.
        var covarianceOfZ = polarizations[first ^ second] - polarizations[first] * polarizations[second];
        return covarianceOfZ.Scaled(0.25);
    }

    /// <summary>The probability of reading one outcome from each true state.</summary>
    private Bracket[] Readout(int read)
    {
        var byAsked = Array.ConvertAll(_states, asked => frequency(read, asked));

        // Preparation errors shrink the outcome's response to a set's parity by that set's polarization.
        Bracket TrueResponse(int set)
        {
            Uncertain response = 0;
            foreach (var asked in _states)
            {
                response = IndexDigits.HasEvenParity(asked, set)
                    ? response + byAsked[asked]
                    : response - byAsked[asked];
            }

            return polarizations[set].Reciprocal.Scaled(response);
        }

        var bySet = Array.ConvertAll(_states, TrueResponse);
        return Array.ConvertAll(_states, actual => InverseWalsh(bySet, actual));
    }
}
