using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Separate;

/// <summary>Separates preparation from readout error with one ancilla (Yu and Wei).</summary>
internal sealed class SeparateProtocol : IProtocol
{
    public string Name => "separate";

    public string Summary => "Tells preparation errors from readout errors, by CNOTs to a neighbour.";

    public string PoorFitAdvice =>
        "The preparation error or the CNOT's error came out beyond what is physical, and was moved "
        + "to the edge. Sweep again in case it drifted, and publish lower and upper in place of the value.";

    public IReadOnlyList<string> Needs => ["readout"];

    public bool UsesPairs => true;

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => SeparateCircuits.For(group);

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) => SeparateFit.Of(group, counts, fit);

    public IEnumerable<TableLayout> Tables(Calibration calibration) => SeparateTables.Of(calibration);
}
