using SpamPipeline.Core.Experiments.Plans;

namespace SpamPipeline.Core.Experiments.Design;

/// <summary>How much one basis can make an observable scatter.</summary>
/// <param name="Ladder">Its variants.</param>
/// <param name="OfShot">The most that one shot does, as a standard deviation.</param>
/// <param name="OfDraw">About how far one variant's value lies from another's.</param>
internal sealed record BasisNoise(VariantLadder Ladder, double OfShot, double OfDraw);

/// <summary>What one observable asks of an experiment.</summary>
/// <param name="Variance">That to reach.</param>
/// <param name="Bases">The bases that measure it.</param>
/// <param name="Probes">The standard deviation that one shot of each probe gives it.</param>
internal sealed record Need(double Variance, BasisNoise[] Bases, Dictionary<Probe, double> Probes);

/// <summary>The circuits of a whole experiment, all with the same shots.</summary>
internal sealed record Budget(long Shots, Dictionary<VariantLadder, Allocation> Bases, Dictionary<Probe, int> Probes);

/// <summary>
/// Finds the cheapest circuits that meet every need. For one observable, each kind of circuit gets shots in proportion
/// to the scatter that it causes (Neyman). A kind that several observables share gets the most that any asks for.
/// </summary>
/// <param name="needs">One for each observable.</param>
/// <param name="uses">How many sets of parameters run each basis.</param>
/// <param name="leastShots">The fewest that each probe may have.</param>
internal sealed class ShotBudget(
    IReadOnlyList<Need> needs,
    Dictionary<VariantLadder, int> uses,
    Dictionary<Probe, double> leastShots
)
{
    /// <summary>Building and loading a circuit counts for so many shots.</summary>
    private const double ShotsWorthOfCircuit = 24;

    private const long FewestShots = 16;
    private const int Halvings = 12;

    /// <summary>The effort is sought within this factor of the ideal one, either way.</summary>
    private const double SearchedFactor = 32;

    private static readonly double[] FinerSteps = [0.6, 0.71, 0.84, 1.19, 1.41, 1.68];

    public Budget Cheapest(long mostShots)
    {
        var doubled = Enumerable
            .Range(0, 32)
            .Select(power => FewestShots << power)
            .TakeWhile(shots => shots < mostShots);
        var coarse = doubled.Append(mostShots).Select(With).MinBy(Cost)!;
        var nearby = FinerSteps
            .Select(step => (long)(step * coarse.Shots))
            .Where(shots => shots >= FewestShots && shots <= mostShots);
        return nearby.Select(With).Prepend(coarse).MinBy(Cost)!;
    }

    private static Effort EffortAt(BasisNoise basis, double effort, long shots)
    {
        var ofCircuit = basis.OfShot * basis.OfShot / shots;
        return new(
            effort * Math.Sqrt(ofCircuit),
            effort * Math.Sqrt(ofCircuit + Masks.Pair * basis.OfDraw * basis.OfDraw)
        );
    }

    private double Cost(Budget budget)
    {
        var circuits =
            budget.Bases.Sum(basis => uses[basis.Key] * basis.Value.Circuits)
            + budget.Probes.Values.Sum(count => (double)count);
        return circuits * (budget.Shots + ShotsWorthOfCircuit);
    }

    private Budget With(long shots)
    {
        var efforts = new Dictionary<VariantLadder, Effort>();
        var probes = leastShots.Keys.ToDictionary(
            probe => probe,
            probe => CircuitsOf(probe, noise: 0, effort: 0, shots)
        );
        foreach (var need in needs)
        {
            Cancellation.Check();
            var effort = LeastEffort(need, shots);
            foreach (var basis in need.Bases)
            {
                efforts[basis.Ladder] = Effort.Max(
                    efforts.GetValueOrDefault(basis.Ladder),
                    EffortAt(basis, effort, shots)
                );
            }

            foreach (var (probe, noise) in need.Probes)
                probes[probe] = Math.Max(probes[probe], CircuitsOf(probe, noise, effort, shots));
        }

        return new Budget(shots, efforts.ToDictionary(each => each.Key, each => each.Key.At(each.Value)), probes);
    }

    private int CircuitsOf(Probe probe, double noise, double effort, long shots)
    {
        var wanted = Math.Max(effort * noise / Math.Sqrt(shots), leastShots[probe] / shots);
        return probe.Kind == ProbeKind.Repeat ? Masks.Paired(wanted + 1) : Masks.InBlocks(wanted, probe.Qubits.Length);
    }

    /// <summary>Counts of circuits are rounded and have their least, so this is found by halving.</summary>
    private double LeastEffort(Need need, long shots)
    {
        var ideal =
            (need.Bases.Sum(basis => basis.OfShot) + need.Probes.Values.Sum()) / Math.Sqrt(shots) / need.Variance;
        var (low, high) = (ideal / SearchedFactor, ideal * SearchedFactor);
        for (var halving = 0; halving < Halvings; halving++)
        {
            var middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = VarianceAt(need, middle, shots) <= need.Variance ? (low, middle) : (middle, high);
        }

        return high;
    }

    private double VarianceAt(Need need, double effort, long shots)
    {
        var variance = need.Probes.Sum(each =>
            each.Value * each.Value / shots / CircuitsOf(each.Key, each.Value, effort, shots)
        );
        foreach (var basis in need.Bases)
        {
            var allocation = basis.Ladder.At(EffortAt(basis, effort, shots));
            variance += allocation.ShotFactor * basis.OfShot * basis.OfShot / shots;
            variance += allocation.DrawFactor * basis.OfDraw * basis.OfDraw;
        }

        return variance;
    }
}
