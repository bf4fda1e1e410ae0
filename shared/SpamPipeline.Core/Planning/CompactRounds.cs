using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>
/// Covers the qubits in few rounds, by letting each take an ancilla that is nearly as good as its best. Pairs that
/// serve both their qubits fill the first round, so that the others need only one direction of the CNOT.
/// </summary>
internal sealed class CompactRounds
{
    /// <summary>A gate's error widens the interval for good, so it is given less leeway than a readout's.</summary>
    private const double MostGateLeeway = 1.5;

    /// <summary>More rounds than this are no saving.</summary>
    private const int MostRounds = 4;

    /// <summary>The ancillas that each qubit without a pair would take, the best first.</summary>
    private readonly SortedDictionary<int, List<int>> _waiting = [];
    private readonly HashSet<int> _busy = [];
    private readonly List<PlannedGroup> _pairs = [];
    private int _round;

    /// <summary>
    /// The pairs, in which no ancilla is worse than the best by more than a factor; null if they need too many rounds.
    /// </summary>
    public static IReadOnlyList<PlannedGroup>? Pairs(IEnumerable<int> qubits, ExpectedErrors errors, double leeway)
    {
        var rounds = new CompactRounds();
        var couplers = Edge.ByQubit(errors.UsableCouplers);
        foreach (var qubit in qubits)
            rounds._waiting[qubit] = Acceptable(qubit, [.. couplers[qubit]], errors, leeway);
        return rounds.Fill();
    }

    private static List<int> Acceptable(int qubit, List<Edge> pairs, ExpectedErrors errors, double leeway)
    {
        double Error(Edge pair) => errors.Gate(pair) + errors.Readout(pair.Other(qubit));
        var best = pairs.MinBy(Error);
        var mostGateError = Math.Min(leeway, MostGateLeeway) * errors.Gate(best);
        var acceptable = pairs.Where(pair => Error(pair) <= leeway * Error(best) && errors.Gate(pair) <= mostGateError);
        return [.. acceptable.OrderBy(Error).Select(pair => pair.Other(qubit))];
    }

    private List<PlannedGroup>? Fill()
    {
        PairUp((qubit, ancilla) => WouldTake(ancilla, qubit));
        for (; _round < MostRounds && _waiting.Count > 0; _round++)
        {
            PairUp((_, _) => true);
            _busy.Clear();
        }

        return _waiting.Count == 0 ? _pairs : null;
    }

    /// <summary>The qubits with the least choice go first.</summary>
    private void PairUp(Func<int, int, bool> suits)
    {
        IEnumerable<int> Free(int qubit) =>
            _waiting[qubit].Where(ancilla => !_busy.Contains(ancilla) && suits(qubit, ancilla));
        foreach (var qubit in _waiting.Keys.OrderBy(qubit => Free(qubit).Count()).ToList())
        {
            if (!_busy.Contains(qubit) && Free(qubit).Any())
                Place(qubit, Free(qubit).First());
        }
    }

    private bool WouldTake(int qubit, int ancilla) => _waiting.GetValueOrDefault(qubit)?.Contains(ancilla) is true;

    /// <summary>A coupler is measured once, so an ancilla with no other choice is served at the same time.</summary>
    private void Place(int qubit, int ancilla)
    {
        var servesBoth = WouldTake(ancilla, qubit) && (_round == 0 || _waiting[ancilla].Count == 1);
        int[] pair = [Math.Min(qubit, ancilla), Math.Max(qubit, ancilla)];
        int[] served = servesBoth ? pair : [qubit];
        _pairs.Add(new PlannedGroup(pair, _round, served));
        _busy.UnionWith(pair);
        _waiting.GetValueOrDefault(ancilla)?.Remove(qubit);
        foreach (var done in served)
            _waiting.Remove(done);
    }
}
