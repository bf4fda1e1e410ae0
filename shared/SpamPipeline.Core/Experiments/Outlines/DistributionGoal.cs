using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation;
using SpamPipeline.Core.Mitigation.Models;

namespace SpamPipeline.Core.Experiments.Outlines;

/// <summary>Asks for the distribution of a circuit's classical bits.</summary>
internal sealed record DistributionGoal
{
    /// <summary>The sizes of its registers, from the one with bit 0. Keys have a space between them.</summary>
    public int[]? Registers { get; init; }

    public IReadOnlyList<Observable>? Observables { get; init; }

    public IReadOnlyList<IReadOnlyList<int>>? Marginals { get; init; }

    public DistributionEstimator? Estimator { get; init; }

    internal KeyStyle Style => KeyStyle.ForRegisters(BitOrder.Right, Registers ?? []);

    /// <summary>What a mitigation of the circuit's counts would ask.</summary>
    public MitigationInput InputOf(Counts counts, CircuitMap map)
    {
        Require.NoNulls(Observables, "observables");
        var options = new MitigationOptions
        {
            Observables = Observables ?? [],
            Marginals = Marginals ?? [],
            Estimator = Estimator ?? DistributionEstimator.Auto,
            Conserve = Array.ConvertAll(map.Selection.Tallies, tally => new ConservedOnes(tally.Bits, tally.Ones)),
        };
        return new MitigationInput(
            counts,
            QubitMap.Of(map.Outputs.Select(output => output.Qubit ?? QubitErrors.NoQubit)),
            options
        );
    }

    /// <summary>Refuses now what would be refused once the shots are paid for.</summary>
    public void Check(CircuitMap map)
    {
        var allZeros = new Outcomes(map.Outputs.Length, new ulong[Bits.Words(map.Outputs.Length)], [1]);
        InputOf(new Counts(allZeros).Written(Style), map);
    }
}
