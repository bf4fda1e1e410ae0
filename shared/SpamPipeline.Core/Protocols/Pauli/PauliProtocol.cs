using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>How bit flips grow with a circuit's depth, for each pair and named group (Shaib et al.).</summary>
internal sealed class PauliProtocol : IProtocol
{
    private const int LargestGroup = 8;
    private const int Bootstrap = 200;
    private const int MostDeviations = 64;

    public string Name => "pauli";

    public IReadOnlyList<string> Needs => ["readout"];

    public bool UsesPairs => true;

    public int LargestNamedGroup => LargestGroup;

    public void Check(SweepSettings settings, Device device) => settings.Pauli?.Check();

    public IEnumerable<GroupCircuit> Circuits(GroupContext group) => CliffordCircuits.For(group);

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit)
    {
        int[] alive =
        [
            .. Enumerable.Range(0, group.Qubits.Count).Where(bit => fit.Qubits[bit].Status != QubitStatus.Dead),
        ];
        if (alive.Length == 0)
            return fit;
        var runs = (group.Settings.Pauli ?? new PauliOptions())
            .Depths.SelectMany(depth =>
                counts[CliffordCircuits.Setting(depth)]
                    .Select(run =>
                        (
                            Depth: depth,
                            Input: Walsh.Gather(run.Ideal, alive),
                            Patterns: (
                                run.Counts.Outcomes with
                                {
                                    Packed = Array.ConvertAll(run.Counts.Outcomes.Packed, outcome =>
                                        outcome ^ (ulong)run.Ideal
                                    ),
                                }
                            ).Select(alive)
                        )
                    )
            )
            .ToList();

        int[] bits = [.. Enumerable.Range(0, alive.Length)];
        var data = new DecayData(runs.Select(run => (run.Depth, run.Patterns)));
        var (summary, random) = (
            new PauliSummary(bits.Length, [bits], data),
            Seeds.Stream(group.Settings.Seed!.Value, "bootstrap")
        );
        var inputs =
            group.Qubits.Count > CliffordCircuits.LargestWithInputs
                ? null
                : Enumerable
                    .Range(0, 1 << bits.Length)
                    .Select(input =>
                        SpamFactors(
                            summary.Whole,
                            runs.Where(run => run.Input == input).Select(run => (run.Depth, run.Patterns))
                        )
                    )
                    .ToArray();

        // The inputs are not random: each has its share of the circuits. So the bootstrap draws circuits with their input's own offset removed.
        var scatter = inputs is null
            ? data
            : new DecayData(
                runs.Select(run => (run.Depth, Centred(run.Patterns, run.Depth, summary.Whole, inputs[run.Input])))
            );
        var copies = Enumerable
            .Range(0, Bootstrap)
            .Select(_ => new PauliSummary(bits.Length, [bits], scatter.Resampled(random)))
            .ToList();
        var figures = copies.ConvertAll(copy => copy.Figures);
        return fit with
        {
            Pauli = new GroupNoise
            {
                Qubits = Array.ConvertAll(alive, bit => group.Qubits[bit]),
                ErrorRates = PauliFit.Keyed(summary.Whole.ErrorRates(), KeyStyle.Qiskit),
                Correlations = summary.Figures.Correlations,
                CorrelationsLower = PauliSummary.Quantile(figures, 0.025),
                CorrelationsUpper = PauliSummary.Quantile(figures, 0.975),
                QubitErrorRates = PauliSummary.Estimates(summary.Figures, figures, each => each.Rates),
                QubitSpamFactors = PauliSummary.Estimates(summary.Figures, figures, each => each.SpamFactors),
                Decays = summary.Whole,
                InputSpamFactors = inputs,
                Deviations = Deviations(summary.Whole, copies.ConvertAll(copy => copy.Whole)),
            },
        };
    }

    public Calibration Assemble(Calibration calibration, IReadOnlyList<GroupFit> fits)
    {
        GroupNoise[] groups =
        [
            .. fits.Select(fit => fit.Pauli)
                .OfType<GroupNoise>()
                .Select(group => group with { MeasuredAt = calibration.MeasuredAt }),
        ];
        return groups.Length == 0 ? calibration : calibration with { Pauli = groups };
    }

    public Calibration CarryForward(Calibration fresh, Calibration earlier) =>
        fresh with
        {
            Pauli = QubitGroups.Merge(fresh.Pauli, earlier.Pauli, group => group.Qubits),
        };

    public void Check(Calibration calibration)
    {
        Require.NoNulls(calibration.Pauli, "pauli");
        foreach (var group in calibration.Pauli ?? [])
        {
            QubitGroups.Check(group.Qubits, LargestGroup);
            var size = 1 << group.Qubits.Count;
            bool Fits(double[]? values, double least, double most) =>
                values?.Length == size && values.All(value => value >= least && value <= most);
            Require.That(
                group.Deviations.Count <= MostDeviations
                    && group
                        .Deviations.Append(group.Decays)
                        .All(decays =>
                            decays is not null && Fits(decays.SpamFactors, -2, 2) && Fits(decays.Eigenvalues, 0, 1)
                        )
                    && (
                        group.InputSpamFactors is null
                        || (
                            group.InputSpamFactors.Length == size
                            && group.InputSpamFactors.All(factors => Fits(factors, -2, 2))
                        )
                    )
                    && group.QubitErrorRates.Count == group.Qubits.Count
                    && group.QubitErrorRates.All(rate => rate is not null),
                $"The pauli model of [{Require.List(group.Qubits)}] needs {size} SPAM factors and eigenvalues of at most 1, and an error rate for each qubit."
            );
        }
    }

    /// <summary>One input's SPAM factors by least squares, given the eigenvalues of all inputs together, as in the paper.</summary>
    private static double[] SpamFactors(Decays average, IEnumerable<(int Depth, Outcomes Patterns)> runs)
    {
        var parities = runs.Select(run => (run.Depth, Values: Walsh.Forward(run.Patterns.ToDense()))).ToList();
        return
        [
            .. average.Eigenvalues.Select(
                (eigenvalue, i) =>
                    Math.Clamp(
                        parities.Sum(run => Math.Pow(eigenvalue, run.Depth) * run.Values[i] / run.Values[0])
                            / (1e-300 + parities.Sum(run => Math.Pow(eigenvalue, 2 * run.Depth))),
                        -1.5,
                        1.5
                    )
            ),
        ];
    }

    private static Outcomes Centred(Outcomes patterns, int depth, Decays average, double[] own)
    {
        var (counts, shots) = (patterns.ToDense(), patterns.Weights.Sum());
        var offset = Walsh.Inverse([
            .. own.Select((factor, i) => (average.SpamFactors[i] - factor) * Math.Pow(average.Eigenvalues[i], depth)),
        ]);
        return new Outcomes(
            patterns.Width,
            [.. counts.Select((_, pattern) => (ulong)pattern)],
            [.. counts.Select((count, pattern) => count + shots * offset[pattern])]
        );
    }

    /// <summary>The model moved by one standard error along each principal direction of the bootstrap's scatter. A few of these hold its whole covariance.</summary>
    private static Decays[] Deviations(Decays model, List<Decays> copies)
    {
        var size = model.Eigenvalues.Length;
        var scatter = Matrix<double>.Build.DenseOfRows(
            copies.Select(copy => copy.SpamFactors.Concat(copy.Eigenvalues))
        );
        var columns = scatter
            .EnumerateColumns()
            .Select(column => (Mean: column.Mean(), Spread: column.StandardDeviation() + 1e-12))
            .ToArray();
        scatter.MapIndexedInplace(
            (_, column, value) => (value - columns[column].Mean) / columns[column].Spread,
            Zeros.Include
        );
        var parts = (scatter.TransposeThisAndMultiply(scatter) / (copies.Count - 1)).Evd(Symmetricity.Symmetric);
        return
        [
            .. Enumerable
                .Range(2, 2 * size - 2)
                .Reverse()
                .Take(MostDeviations)
                .Select(k =>
                {
                    // Toward faster decay, since an eigenvalue cannot pass 1.
                    double[] shift =
                    [
                        .. parts
                            .EigenVectors.Column(k)
                            .Select(
                                (value, i) =>
                                    value * columns[i].Spread * Math.Sqrt(Math.Max(0, parts.EigenValues[k].Real))
                            ),
                    ];
                    var sign = shift[size..].Sum() > 0 ? -1 : 1;
                    double[] Moved(double[] values, int first, double least, double most) =>
                        [
                            .. values.Select(
                                (value, i) => Math.Clamp(Math.Round(value + sign * shift[first + i], 10), least, most)
                            ),
                        ];
                    return new Decays(Moved(model.SpamFactors, 0, -2, 2), Moved(model.Eigenvalues, size, 0, 1));
                }),
        ];
    }
}
