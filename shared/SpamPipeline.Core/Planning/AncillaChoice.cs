using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>Pairs each qubit with the neighbour that will serve best as its ancilla.</summary>
internal sealed class AncillaChoice
{
    /// <summary>
    /// Every pair that shares a qubit costs a round. This keeps one excellent qubit from serving a whole well-connected
    /// device.
    /// </summary>
    private const int MostPairsOnAQubit = 3;

    /// <summary>A gate with this much error is worse than any number of extra rounds.</summary>
    private const double UselessGateError = 0.5;

    private readonly ExpectedErrors _errors;
    private readonly Dictionary<Edge, List<int>> _servedByPair = [];
    private readonly int[] _pairsOnQubit;

    private AncillaChoice(ExpectedErrors errors)
    {
        _errors = errors;
        _pairsOnQubit = new int[errors.QubitCount];
    }

    /// <summary>The chosen pairs, each with the qubits that chose it. Those with fewest neighbours go first.</summary>
    public static Dictionary<Edge, List<int>> Pairs(IEnumerable<int> qubits, ExpectedErrors errors)
    {
        var choice = new AncillaChoice(errors);
        var couplers = Edge.ByQubit(errors.UsableCouplers);
        foreach (var qubit in qubits.Where(couplers.Contains).OrderBy(qubit => couplers[qubit].Count()))
            choice.Serve(qubit, choice.Best(qubit, couplers[qubit]));
        return choice._servedByPair;
    }

    /// <summary>Each criterion decides only among the pairs that tie on those before it. False comes first.</summary>
    private Edge Best(int qubit, IEnumerable<Edge> pairs) =>
        pairs
            .OrderBy(HasUselessGate)
            .ThenBy(WouldOverloadAQubit)
            .ThenBy(pair => _errors.Gate(pair) + _errors.Readout(pair.Other(qubit)))
            .ThenBy(IsNew)
            .ThenBy(pair => _pairsOnQubit[pair.Other(qubit)])
            .First();

    private bool HasUselessGate(Edge pair) => _errors.Gate(pair) >= UselessGateError;

    private bool IsNew(Edge pair) => !_servedByPair.ContainsKey(pair);

    private bool WouldOverloadAQubit(Edge pair) =>
        IsNew(pair) && Math.Max(_pairsOnQubit[pair.Low], _pairsOnQubit[pair.High]) >= MostPairsOnAQubit;

    private void Serve(int qubit, Edge pair)
    {
        if (IsNew(pair))
        {
            _servedByPair[pair] = [];
            _pairsOnQubit[pair.Low]++;
            _pairsOnQubit[pair.High]++;
        }

        _servedByPair[pair].Add(qubit);
    }
}
