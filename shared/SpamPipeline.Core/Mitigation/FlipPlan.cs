using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core;

/// <summary>A flipped circuit to run.</summary>
/// <param name="Qubits">The qubits that get an X first.</param>
/// <param name="Bias">The most bias that it removes from an observable between −1 and 1.</param>
/// <param name="Shots">Its share of the budget; 0 if it would add more noise than it removes bias.</param>
public sealed record PlannedFlip(IReadOnlyList<int> Qubits, double Bias, long Shots);

/// <summary>Which flipped circuits are worth running, and how to share a budget of shots among them.</summary>
/// <param name="Calibration">The calibration that was used.</param>
/// <param name="RawShots">The share of the circuit itself.</param>
/// <param name="Flipped">The flipped circuits, those that remove most bias first.</param>
/// <param name="RemainingBias">The most bias left once those with shots are run.</param>
/// <param name="StdError">The shot noise of an observable between −1 and 1, before the readout is inverted.</param>
public sealed record FlipPlan(
    CalibrationReference Calibration,
    long RawShots,
    IReadOnlyList<PlannedFlip> Flipped,
    double RemainingBias,
    double StdError
)
{
    internal static FlipPlan Make(
        CalibrationReference calibration,
        IReadOnlyDictionary<int, double> preparationErrors,
        long shots,
        int order,
        int? circuits
    )
    {
        Require.That(preparationErrors.Count > 0, "qubits is empty; list every qubit that the circuit acts on.");
        Require.That(
            shots is >= 1 and <= Limits.Shots,
            $"shots is {shots}; give the budget, from 1 to {Limits.Shots:N0}."
        );
        Require.That(order >= 1, $"order is {order}; it must be at least 1.");
        Require.That(
            circuits is null or (>= 1 and < Limits.FlippedCircuits),
            $"maxCircuits is {circuits}; give 1 to {Limits.FlippedCircuits - 1}."
        );
        var ranked = Ranked(preparationErrors, order).Take(circuits ?? Limits.FlippedCircuits - 1).ToList();

        // Shots in proportion to the weights' sizes give a variance of (their sum)² / shots. Keep the circuits that minimize that plus bias².
        var (bias, spread) = (
            preparationErrors.Values.Aggregate(1.0, (product, error) => product * (1 + 2 * error)) - 1,
            1.0
        );
        var best = (Count: 0, Bias: bias, Spread: spread);
        foreach (var (index, flip) in ranked.Take((int)Math.Min(ranked.Count, shots / 2 - 1)).Index())
        {
            bias -= flip.Bias;
            spread += flip.Qubits.Aggregate(1.0, (product, qubit) =>
                product * 2 * PreparationExpansion.Coefficient(preparationErrors[qubit])
            );
            if (bias * bias + spread * spread / shots < best.Bias * best.Bias + best.Spread * best.Spread / shots)
                best = (index + 1, bias, spread);
        }

        var weights = new PreparationExpansion(ranked.Take(best.Count).Select(flip => flip.Qubits), qubit =>
            preparationErrors[qubit]
        ).Weights;
        var shares = Array.ConvertAll(weights, weight =>
            1 + (long)((shots - weights.Length) * Math.Abs(weight) / best.Spread)
        );
        shares[0] += shots - shares.Sum();
        return new FlipPlan(
            calibration,
            shares[0],
            [.. ranked.Select((flip, index) => flip with { Shots = index < best.Count ? shares[index + 1] : 0 })],
            Math.Max(0, best.Bias),
            Math.Sqrt(weights.Zip(shares, (weight, share) => weight * weight / share).Sum())
        );
    }

    /// <summary>Sets of qubits by falling bias, Π 2δ, so that each comes after all its subsets.</summary>
    private static IEnumerable<PlannedFlip> Ranked(IReadOnlyDictionary<int, double> errors, int order)
    {
        var worst = errors.OrderByDescending(entry => entry.Value).ToArray();
        var frontier = new PriorityQueue<int[], (double Bias, int Size)>();
        void Offer(int[] places)
        {
            if (places[^1] < worst.Length && places.Length <= order)
            {
                frontier.Enqueue(
                    places,
                    (-places.Aggregate(1.0, (product, place) => product * 2 * worst[place].Value), places.Length)
                );
            }
        }

        Offer([0]);
        while (frontier.TryDequeue(out var places, out var rank) && (rank.Bias < 0 || places.Length == 1))
        {
            yield return new PlannedFlip([.. places.Select(place => worst[place].Key).Order()], -rank.Bias, 0);
            Offer([.. places[..^1], places[^1] + 1]);
            Offer([.. places, places[^1] + 1]);
        }
    }
}
