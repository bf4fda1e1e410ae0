namespace SpamPipeline.Core.Mitigation.Variants;

/// <summary>Chooses the flipped circuits that are worth a share of a budget of shots.</summary>
internal sealed class FlipPlanner(IReadOnlyDictionary<int, double> preparationErrors, long shots)
{
    private const int MostFlipped = Limits.FlippedCircuits - 1;

    public FlipPlan Plan(CalibrationReference calibration, int order, int? maxCircuits)
    {
        Check(order, maxCircuits);
        var ranked = Ranked(order).Take(maxCircuits ?? MostFlipped).ToList();
        var best = BestChoice(ranked);

        var chosen = ranked.Take(best.Count).Select(flip => flip.Qubits);
        var weights = new PreparationExpansion(chosen).Weights(qubit => preparationErrors[qubit]);
        var shares = ShareShots(weights, best.Spread);
        for (var i = 0; i < best.Count; i++)
            ranked[i] = ranked[i] with { Shots = shares[i + 1] };

        var variance = weights.Zip(shares, (weight, share) => weight * weight / share).Sum();
        return new FlipPlan(
            calibration,
            RawShots: shares[0],
            Flipped: [.. ranked],
            RemainingBias: Math.Max(0, best.Bias),
            StdError: Math.Sqrt(variance)
        );
    }

    private void Check(int order, int? maxCircuits)
    {
        Require.That(preparationErrors.Count > 0, "qubits is empty; list every qubit that the circuit acts on.");
        Require.That(
            shots is >= 1 and <= Limits.Shots,
            $"shots is {shots}; give the budget, from 1 to {Limits.Shots:N0}."
        );
        Require.That(order >= 1, $"order is {order}; it must be at least 1.");
        Require.That(
            maxCircuits is null or (>= 1 and <= MostFlipped),
            $"maxCircuits is {maxCircuits}; give 1 to {MostFlipped}."
        );
    }

    /// <summary>Sets of qubits by falling bias, Π 2δ, so that each comes after all its subsets.</summary>
    private IEnumerable<PlannedFlip> Ranked(int order)
    {
        int[] qubits = [.. preparationErrors.Keys];
        return RankedSets
            .Of(Array.ConvertAll(qubits, qubit => 2 * preparationErrors[qubit]), order)
            .TakeWhile(set => set.Product > 0 || set.Members.Length == 1)
            .Select(set => new PlannedFlip(
                [.. set.Members.Select(place => qubits[place]).Order()],
                set.Product,
                Shots: 0
            ));
    }

    /// <summary>How many of the ranked circuits to run for the least mean squared error.</summary>
    private Choice BestChoice(List<PlannedFlip> ranked)
    {
        // Every circuit, the raw one included, must be able to have two shots.
        var affordable = (int)Math.Min(ranked.Count, shots / 2 - 1);
        var rawBias = preparationErrors.Values.Aggregate(1.0, (product, error) => product * (1 + 2 * error)) - 1;
        var choice = new Choice(Count: 0, rawBias, Spread: 1);
        var best = choice;
        foreach (var flip in ranked.Take(affordable))
        {
            choice = new Choice(choice.Count + 1, choice.Bias - flip.Bias, choice.Spread + SpreadAddedBy(flip));
            if (choice.MeanSquaredError(shots) < best.MeanSquaredError(shots))
                best = choice;
        }

        return best;
    }

    private double SpreadAddedBy(PlannedFlip flip) =>
        flip.Qubits.Aggregate(1.0, (product, qubit) =>
            product * 2 * PreparationExpansion.Coefficient(preparationErrors[qubit])
        );

    /// <summary>One shot each, and the rest by the weights' sizes. The raw circuit gets what rounding leaves.</summary>
    private long[] ShareShots(double[] weights, double spread)
    {
        var spare = shots - weights.Length;
        var shares = Array.ConvertAll(weights, weight => 1 + (long)(spare * Math.Abs(weight) / spread));
        shares[0] += shots - shares.Sum();
        return shares;
    }

    /// <summary>Running the first few of the ranked circuits.</summary>
    /// <param name="Count">How many are run.</param>
    /// <param name="Bias">The most bias that is left.</param>
    /// <param name="Spread">The sum of the sizes of the circuits' weights.</param>
    private readonly record struct Choice(int Count, double Bias, double Spread)
    {
        /// <summary>Shots in proportion to the weights' sizes give a variance of spread² / shots.</summary>
        public double MeanSquaredError(long shots) => Bias * Bias + Spread * Spread / shots;
    }
}
