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
        static string Value(double value, double? error) => PipelineViews.Estimate(new Estimate(value, error));
        terminal.Line(
            $"Detectors: {string.Join(", ", result.Detectors.Select(used => $"{Json.Name(used.Source)} for qubit {string.Join('+', used.Qubits)}"))}"
        );
        var (real, imag) = (result.DensityMatrix.Real, result.DensityMatrix.Imag!);
        if (real.Length <= MostRows)
        {
            Matrix(terminal, real.Length, (row, column) =>
                $"{real[row][column]:F4}{imag[row][column]:+0.0000;-0.0000}i"
            );
        }
        else
            terminal.Line("--json prints the density matrix.");
        terminal.Line($"Purity {Value(result.Purity, result.PurityStdError)}");
        if (result.Fidelity is { } fidelity)
            terminal.Line($"Fidelity {Value(fidelity, result.FidelityStdError)}");
        MitigationViews.Warnings(terminal, result.Warnings);
    }

    public static void Discriminated(Terminal terminal, DiscriminateResult result)
    {
        terminal.Table(
            ["bit", "spam0", "spam1"],
            result.Bits.Select(
                (bit, index) =>
                    new[] { $"{index}", PipelineViews.Estimate(bit.Spam0), PipelineViews.Estimate(bit.Spam1) }
            )
        );
        Largest(terminal, "count", result.Counts.ToDictionary());
    }

    public static void Pauli(Terminal terminal, PauliFitResult result)
    {
        terminal.Table(
            ["bit", "error a layer", "SPAM factor"],
            result.QubitErrorRates.Select(
                (rate, bit) =>
                    new[]
                    {
                        $"{bit}",
                        PipelineViews.Estimate(rate),
                        PipelineViews.Estimate(result.QubitSpamFactors[bit]),
                    }
            )
        );
        Largest(terminal, "error rate", result.ErrorRates);
        terminal.Line(result.Correlations.Length <= MostRows ? "Correlations" : "--json prints the correlations.");
        if (result.Correlations.Length <= MostRows)
            Matrix(terminal, result.Correlations.Length, (row, column) => $"{result.Correlations[row][column]:F3}");
        foreach (var prediction in result.Predictions)
            Prediction(terminal, prediction);
    }

    public static void Prediction(Terminal terminal, PauliPrediction prediction)
    {
        terminal.Line(
            $"Depth {prediction.Depth}{(prediction.Divergence is { } divergence ? $", {divergence:G3} bits from the counts" : "")}"
        );
        Largest(terminal, "probability", prediction.Probabilities);
    }

    private static void Largest(Terminal terminal, string heading, IReadOnlyDictionary<string, double> values)
    {
        terminal.Table(
            ["outcome", heading],
            values
                .OrderByDescending(entry => entry.Value)
                .Take(MostRows)
                .Select(entry => new[] { entry.Key, $"{entry.Value:G6}" })
        );
        if (values.Count > MostRows)
            terminal.Line($"{values.Count - MostRows} smaller ones are left out; --json prints them all.");
    }

    private static void Matrix(Terminal terminal, int size, Func<int, int, string> cell) =>
        terminal.Table(
            ["", .. Enumerable.Range(0, size).Select(column => $"{column}")],
            Enumerable
                .Range(0, size)
                .Select(row => (string[])[$"{row}", .. Enumerable.Range(0, size).Select(column => cell(row, column))])
        );
}
