using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>Fits a group's model to the counts of its <see cref="CliffordCircuits"/>.</summary>
internal static class GroupNoiseFit
{
    private const int Resamples = 200;

    /// <summary>Keeps a parity that has decayed to nothing at every depth from giving 0/0.</summary>
    private const double TinyDenominator = 1e-300;

    /// <summary>The model of the qubits at the given bits of the group.</summary>
    public static GroupNoise Of(GroupContext group, GroupCounts counts, int[] bits)
    {
        var runs = Runs(group, counts, bits).ToList();
        var data = new DecayData(runs.Select(run => new CircuitErrors(run.Depth, run.Patterns)));
        var summary = PauliSummary.OfWhole(bits.Length, data);
        var model = summary.Whole;
        var scatter = CircuitScatter.ByBit(runs.Select(run => BitSignal.Of(run.Depth, run.Input, run.Patterns)));
        var checks = new DecayChecks(scatter);

        double[][]? factorsByInput = null;
        InputSampling? sampling = null;
        var toResample = data;
        if (CliffordCircuits.RunsEveryInput(group))
        {
            factorsByInput = SpamFactorsByInput(runs, model, inputCount: 1 << bits.Length);
            var shotsOfInput = scatter[0].Average(depth => depth.Shots) / factorsByInput.Length;
            sampling = new InputSampling(data.Depths, shotsOfInput, CircuitScatter.DispersionWithinInputs(scatter));

            // The inputs are not random: each has its share of the circuits.
            // So the bootstrap draws circuits with their input's own offset removed.
            toResample = new DecayData(runs.Select(run => WithoutOffset(run, factorsByInput[run.Input], model)));
        }

        var copies = Bootstrap(toResample, bits.Length, group.Settings.Seed!.Value);
        var intervals = new PauliIntervals(summary.Figures, copies.ConvertAll(copy => copy.Figures));
        return new GroupNoise
        {
            Qubits = Array.ConvertAll(bits, bit => group.Qubits[bit]),
            ErrorRates = PauliFit.Keyed(model.ErrorRates(), KeyStyle.Qiskit),
            Correlations = summary.Figures.Correlations,
            CorrelationsLower = intervals.CorrelationsLower(),
            CorrelationsUpper = intervals.CorrelationsUpper(),
            QubitErrorRates = intervals.Rates(checks),
            QubitSpamFactors = intervals.SpamFactors(),
            FitProbability = checks.FitProbability,
            Decays = model,
            InputSpamFactors = factorsByInput,
            Deviations = PrincipalDeviations.Of(model, copies.ConvertAll(copy => copy.Whole)),
            InputSampling = sampling,
            Signals = Array.ConvertAll(scatter, depths => Array.ConvertAll(depths, depth => depth.Point)),
        };
    }

    private static IEnumerable<Run> Runs(GroupContext group, GroupCounts counts, int[] bits)
    {
        foreach (var depth in PauliOptions.Of(group.Settings).Depths)
        {
            foreach (var observation in counts[CliffordCircuits.Setting(depth)])
            {
                var input = Walsh.Gather(observation.Ideal, bits);
                var patterns = ErrorPattern.CountsOf(observation.Counts.Outcomes, observation.Ideal);
                yield return new Run(depth, input, patterns.Select(bits));
            }
        }
    }

    private static double[][] SpamFactorsByInput(List<Run> runs, Decays average, int inputCount)
    {
        var runsByInput = runs.ToLookup(run => run.Input);
        return [.. Enumerable.Range(0, inputCount).Select(input => SpamFactors(runsByInput[input], average))];
    }

    /// <summary>
    /// One input's SPAM factors by least squares, given the eigenvalues of all inputs together, as in the paper.
    /// </summary>
    private static double[] SpamFactors(IEnumerable<Run> runs, Decays average)
    {
        var eigenvalues = average.Eigenvalues;
        var overlaps = new double[eigenvalues.Length];
        var norms = new double[eigenvalues.Length];
        foreach (var run in runs)
        {
            var paritySums = Walsh.Forward(run.Patterns.ToDense());
            var shots = paritySums[0];
            for (var parity = 0; parity < eigenvalues.Length; parity++)
            {
                overlaps[parity] += Math.Pow(eigenvalues[parity], run.Depth) * paritySums[parity] / shots;
                norms[parity] += Math.Pow(eigenvalues[parity], 2 * run.Depth);
            }
        }

        var factors = overlaps.Zip(norms, (overlap, norm) => overlap / (TinyDenominator + norm));
        return [.. factors.Select(Decays.ClampFittedSpamFactor)];
    }

    /// <summary>A run's counts as they would be if its input had the average SPAM factors.</summary>
    private static CircuitErrors WithoutOffset(Run run, double[] inputFactors, Decays average)
    {
        var parityShifts = new double[inputFactors.Length];
        for (var parity = 0; parity < parityShifts.Length; parity++)
        {
            var factorShift = average.SpamFactors[parity] - inputFactors[parity];
            parityShifts[parity] = factorShift * Math.Pow(average.Eigenvalues[parity], run.Depth);
        }

        var probabilityShifts = Walsh.Inverse(parityShifts);
        var shots = run.Patterns.Weights.Sum();
        var counts = run.Patterns.ToDense();
        for (var pattern = 0; pattern < counts.Length; pattern++)
            counts[pattern] += shots * probabilityShifts[pattern];

        ulong[] everyPattern = [.. Enumerable.Range(0, counts.Length).Select(pattern => (ulong)pattern)];
        return new CircuitErrors(run.Depth, new Outcomes(run.Patterns.Width, everyPattern, counts));
    }

    private static List<PauliSummary> Bootstrap(DecayData data, int width, long seed)
    {
        var random = Seeds.Stream(seed, "bootstrap");
        var copies = new List<PauliSummary>(Resamples);
        for (var copy = 0; copy < Resamples; copy++)
            copies.Add(PauliSummary.OfWhole(width, data.Resampled(random)));
        return copies;
    }

    /// <summary>One circuit's input and its counts of error patterns, on the fitted bits alone.</summary>
    private readonly record struct Run(int Depth, int Input, Outcomes Patterns);
}
