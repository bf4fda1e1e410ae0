using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;

namespace SpamPipeline.Cli.Views;

/// <summary>The analyses' results as a person reads them.</summary>
internal static class AnalysisViews
{
    private const int MostRows = 16;

    public static void State(Terminal terminal, TomographyResult result)
    {
        var detectors = result.Detectors.Select(used =>
            $"{Json.Name(used.Source)} for qubit {string.Join('+', used.Qubits)}"
        );
        terminal.Line($"Detectors: {string.Join(", ", detectors)}");
        var real = result.DensityMatrix.Real;
        var imaginary = result.DensityMatrix.Imag!;
        if (real.Length <= MostRows)
            Matrix(terminal, real.Length, (row, column) => Complex(real[row][column], imaginary[row][column]));
        else
            terminal.Line("--json prints the density matrix.");
        terminal.Line($"Purity {Value(result.Purity, result.PurityStdError)}");
        if (result.Fidelity is { } fidelity)
        {
            terminal.Line($"Fidelity {Value(fidelity, result.FidelityStdError)}");
            terminal.Line($"Its 95% interval is {result.FidelityLower:F4} to {result.FidelityUpper:F4}");
            if (result.DriftError > 0)
                terminal.Line($"That allows for a drift error of {result.DriftError:F4}");
        }

        terminal.Warnings(result.Warnings);
    }

    public static void Bases(Terminal terminal, IEnumerable<BasisRotation> bases) =>
        terminal.Table(["basis", "gates before measuring"], bases, basis =>
            [basis.Basis, basis.Qasm.Replace('\n', ' ')]
        );

    public static void Discriminated(Terminal terminal, DiscriminateResult result)
    {
        terminal.Table(["bit", "spam0", "spam1"], result.Bits.Index(), bit =>
            [$"{bit.Index}", Cells.Estimate(bit.Item.Spam0), Cells.Estimate(bit.Item.Spam1)]
        );
        Largest(terminal, "count", result.Counts.ToDictionary());
    }

    public static void Pauli(Terminal terminal, PauliFitResult result)
    {
        terminal.Table(
            ["bit", "error a layer", "SPAM factor"],
            Enumerable.Range(0, result.QubitErrorRates.Count),
            bit => [$"{bit}", Cells.Estimate(result.QubitErrorRates[bit]), Cells.Estimate(result.QubitSpamFactors[bit])]
        );
        Largest(terminal, "error rate", result.ErrorRates);
        Correlations(terminal, result.Correlations);
        foreach (var prediction in result.Predictions)
            Prediction(terminal, prediction);
        terminal.Warnings(result.Warnings);
    }

    public static void Prediction(Terminal terminal, PauliPrediction prediction)
    {
        var distance = prediction.Divergence is { } divergence ? $", {divergence:G3} bits from the counts" : "";
        terminal.Line($"Depth {prediction.Depth}{distance}");
        Largest(terminal, "probability", prediction.Probabilities);
        terminal.Warnings(prediction.Warnings);
    }

    private static string Value(double value, double? error) => Cells.Estimate(new Estimate(value, error));

    private static string Complex(double real, double imaginary) => $"{real:F4}{imaginary:+0.0000;-0.0000}i";

    private static void Correlations(Terminal terminal, double[][] correlations)
    {
        if (correlations.Length > MostRows)
        {
            terminal.Line("--json prints the correlations.");
            return;
        }

        terminal.Line("Correlations");
        Matrix(terminal, correlations.Length, (row, column) => $"{correlations[row][column]:F3}");
    }

    private static void Largest(Terminal terminal, string heading, IReadOnlyDictionary<string, double> values)
    {
        var largest = values.OrderByDescending(entry => entry.Value).Take(MostRows);
        terminal.Table(["outcome", heading], largest, entry => [entry.Key, $"{entry.Value:G6}"]);
        if (values.Count > MostRows)
            terminal.Line($"{values.Count - MostRows} smaller ones are left out; --json prints them all.");
    }

    private static void Matrix(Terminal terminal, int size, Func<int, int, string> cell)
    {
        var indices = Enumerable.Range(0, size);
        string[] headings = ["", .. indices.Select(column => $"{column}")];
        terminal.Table(headings, indices, row => [$"{row}", .. indices.Select(column => cell(row, column))]);
    }
}
