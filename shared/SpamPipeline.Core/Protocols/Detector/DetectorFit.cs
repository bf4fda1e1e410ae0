using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Comparison;

namespace SpamPipeline.Core.Protocols.Detector;

/// <summary>The detector of a qubit or of a named group, with its error bars.</summary>
internal static class DetectorFit
{
    public static QubitDetector Single(GroupCounts counts, QubitCalibration qubit, int bit)
    {
        var polarization = MeasuredPolarization.Of(counts, qubit, bit) ?? 1;
        var zeros = PauliState.All.Select(state => FrequencyOfZero(counts, state, bit)).ToArray();
        var shots = ShotsPerState(counts);
        var byState = Array.ConvertAll(zeros, zero => new[] { shots * zero.Value, shots * (1 - zero.Value) });
        var elements = PovmFit.Fit(byState, [Polarization(qubit)]);
        var traces = Hermitian.ToPauli(elements[0]);

        // The error bars are those of the linear estimate, which is the most likely one away from the edges.
        var linearPi0 = zeros.Aggregate((sum, zero) => sum + zero) / PauliState.Count;
        Estimate Along(char name)
        {
            var state = PauliState.Positive(PauliIndex.Axes.IndexOf(name));
            var linear = (zeros[state.Index] - zeros[state.Opposite.Index]) / 2 / polarization;
            var part = new Estimate(traces[PauliIndex.OfAxis(state.Axis)] / 2, linear.StdError);
            return qubit.Preparation is null ? part : PreparationRange.Of(qubit).WidenDetector(part);
        }

        return new QubitDetector
        {
            Pi0 = new Estimate(traces[PauliIndex.I] / 2, linearPi0.StdError),
            PiX = Along('X'),
            PiY = Along('Y'),
            PiZ = Along('Z'),
            Elements = Array.ConvertAll(elements, ComplexMatrix.Of),
            NonClassical = PovmMeasures.NonClassical(elements),
            PreparationKnown = qubit.Preparation is not null,
            FitProbability = FitProbability(zeros),
        };
    }

    /// <summary>A named group's counts by state and outcome, summed over the twirls.</summary>
    public static double[][] JointCounts(GroupCounts counts, int size)
    {
        var byState = new double[PauliState.Products(size)][];
        for (var product = 0; product < byState.Length; product++)
        {
            var twirls = counts[DetectorCircuits.ProductSetting(size, product)];
            byState[product] = twirls.Select(run => run.Counts.Outcomes.ToDense()).Aggregate(Add);
        }

        return byState;
    }

    public static GroupDetector Joint(QubitCalibration[] qubits, double[][] counts)
    {
        var polarizations = Array.ConvertAll(qubits, Polarization);
        var elements = PovmFit.Fit(counts, polarizations);

        var size = elements.Length;
        var shotsPerState = counts.Average(state => state.Sum());
        var jointPolarization = polarizations.Aggregate((product, polarization) => product * polarization);
        var shotNoise = Math.Sqrt(OneShotVariance(size) / shotsPerState) / jointPolarization;
        var preparationNoise = 2 * Math.Sqrt(qubits.Sum(qubit => qubit.Preparation?.Variance ?? 0)) / size;
        return new GroupDetector
        {
            Qubits = [.. qubits.Select(qubit => qubit.Qubit)],
            Elements = Array.ConvertAll(elements, ComplexMatrix.Of),
            StdError = Math.Min(1, double.Hypot(shotNoise, preparationNoise)),
            NonClassical = PovmMeasures.NonClassical(elements),
            Crosstalk = PovmMeasures.Crosstalk(elements),
            PreparationKnown = qubits.All(qubit => qubit.Preparation is not null),
            FitProbability = FitProbability(counts),
        };
    }

    /// <summary>
    /// The variance of a full-weight coefficient from one shot in each state. It rests on the 2ᵏ states of one basis,
    /// where each of the 2ᵏ outcomes has a probability of about 2⁻ᵏ.
    /// </summary>
    public static double OneShotVariance(int outcomes) => (outcomes - 1.0) / (outcomes * outcomes * outcomes);

    /// <summary>Whatever the detector, each axis's two states together read 0 equally often.</summary>
    private static double FitProbability(Uncertain[] zeros)
    {
        var positive = PauliState.All.Where(state => !state.IsNegative);
        var sums = positive.Select(state => zeros[state.Index] + zeros[state.Opposite.Index]).ToList();
        double Weight(Uncertain sum) => 1 / (sum.StdError * sum.StdError);
        var mean = sums.Sum(sum => Weight(sum) * sum.Value) / sums.Sum(Weight);
        var chiSquared = sums.Sum(sum => Weight(sum) * Math.Pow(sum.Value - mean, 2));
        return Significance.OfChiSquared(chiSquared, sums.Count - 1);
    }

    /// <summary>The same test of each qubit of a group, with the other qubits' states averaged over.</summary>
    private static double FitProbability(double[][] counts)
    {
        var qubits = Enumerable.Range(0, int.Log2(counts[0].Length));
        Uncertain[] Zeros(int bit) => [.. PauliState.All.Select(state => FrequencyOfZero(counts, state, bit))];
        return Significance.OfWorst([.. qubits.Select(bit => FitProbability(Zeros(bit)))]);
    }

    private static Uncertain FrequencyOfZero(double[][] counts, PauliState state, int bit)
    {
        var rows = counts.Where((_, product) => PauliState.FactorOf(product, bit) == state).ToList();
        double Zeros(double[] row) => row.Where((_, outcome) => IndexDigits.Bit(outcome, bit) == 0).Sum();
        var frequency = rows.Average(row => Zeros(row) / row.Sum());
        var noise = new double[PauliState.Count];
        noise[state.Index] = Estimate.OfRate(frequency, (long)rows.Sum(row => row.Sum())).StdError!.Value;
        return new Uncertain(frequency, noise);
    }

    private static double[] Add(double[] first, double[] second) => [.. first.Zip(second, (a, b) => a + b)];

    /// <summary>From the published preparation error, which is within its physical range.</summary>
    private static double Polarization(QubitCalibration qubit) => 1 - 2 * (qubit.Preparation?.Value ?? 0);

    private static Uncertain FrequencyOfZero(GroupCounts counts, PauliState state, int bit)
    {
        var error = counts.Error(DetectorCircuits.AxisSetting(state), bit, state.Outcome);
        return state.IsNegative ? error : 1 - error;
    }

    /// <summary>Half of the first axis's shots.</summary>
    private static double ShotsPerState(GroupCounts counts) =>
        counts[DetectorCircuits.AxisSetting(PauliState.All[0])].Sum(run => run.Counts.Shots) / 2.0;
}
