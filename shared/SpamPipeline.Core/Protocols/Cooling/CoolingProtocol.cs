using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Cooling;

/// <summary>Cools each qubit of a pair with the other (Laflamme, Lin and Mor; Yu and Wei, App. A).</summary>
internal sealed class CoolingProtocol : IProtocol
{
    public string Name => "cooling";

    public string Summary => "The preparation error, and what is left of it after cooling with a neighbour.";

    public string PoorFitAdvice =>
        "Its errors may be correlated with its ancilla's, or it drifted during the sweep. "
        + "Sweep again, with another ancilla if there is one.";

    /// <summary>Its circuits are the uncooled ones.</summary>
    public IReadOnlyList<string> Needs => ["readout"];

    public bool UsesPairs => true;

    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        if (!group.IsPair)
            return [];
        var shots = group.Settings.ShotsEach(CoolingCircuits.Twirls);
        return group.Qubits.SelectMany((_, bit) => new CoolingCircuits(group.Gates, group.Qubits, bit, shots).Cooled());
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        return group.Named ? fit : fit.WithEachQubit(Cooled);

        QubitCalibration Cooled(QubitCalibration qubit, int bit)
        {
            if (qubit.Status == QubitStatus.Dead)
                return qubit;
            if (!group.IsPair)
                return WithoutAncilla(qubit, "it has no working neighbour to serve as its ancilla");
            var ancilla = fit.Qubits[1 - bit];
            if (ancilla.Status == QubitStatus.Dead)
                return WithoutAncilla(qubit, $"its ancilla, qubit {ancilla.Qubit}, is dead");
            var cooling = new CoolingFit(counts, ReadoutProtocol.Setting, bit);
            if (!cooling.CanBoundGateNoise)
                return WithoutAncilla(qubit, $"a CNOT to its ancilla, qubit {ancilla.Qubit}, leaves no signal");
            return qubit with { Cooling = cooling.WithGateNoise(ancilla.Qubit) };
        }
    }

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            if (qubit.Cooling is { } cooling)
                Check(qubit.Qubit, cooling);
        }
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) =>
        [
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.Cooling,
                "Cooling, with intervals that allow for gate noise",
                ["ancilla", .. Column.Rates("preparation", "cooled", "readout", "shots kept")],
                cooling => [cooling.Ancilla, cooling.Preparation, cooling.Cooled, cooling.Readout, cooling.Kept]
            ),
        ];

    private static void Check(int qubit, CoolingEstimates cooling)
    {
        Require.That(
            cooling.Ancilla >= 0 && cooling.Ancilla != qubit,
            $"Qubit {qubit}'s cooling must name another qubit as its ancilla."
        );
        Estimate[] rates = [cooling.Preparation, cooling.Readout, cooling.Cooled, cooling.Kept, cooling.IdealGate];
        Require.That(
            rates.All(rate => rate.LiesWithin(0, 1)),
            $"Qubit {qubit}'s cooling must have values from 0 to 1, each inside its interval."
        );
        Require.Rate(cooling.FitProbability ?? 1, $"Qubit {qubit}'s fitProbability");
    }

    /// <summary>What an earlier protocol made of the qubit stands.</summary>
    private static QubitCalibration WithoutAncilla(QubitCalibration qubit, string reason) =>
        qubit is { Status: QubitStatus.Ok, Preparation: null }
            ? qubit with
            {
                Status = QubitStatus.NoAncilla,
                Reason = reason,
            }
            : qubit;
}
