using System.Globalization;
using SpamPipeline.Core.Requests;

namespace SpamPipeline.Cli.Views;

/// <summary>Mitigation's results as one table, with a row for each outcome and observable.</summary>
internal static class MitigationCsv
{
    private const string Header = "circuit,kind,bits,name,raw,mitigated,unprojected,stdError,lower,upper,driftError";

    public static void Result(Terminal terminal, MitigationResult result) => Write(terminal, [result]);

    public static void Batch(Terminal terminal, BatchResult batch) => Write(terminal, batch.Results);

    private static void Write(Terminal terminal, IReadOnlyList<MitigationResult> results)
    {
        terminal.Line(Header);
        foreach (var (circuit, result) in results.Index())
        {
            foreach (var row in Outcomes(result).Concat(Marginals(result)).Concat(Observables(result)))
                terminal.Line($"{circuit},{row}");
        }

        terminal.Warnings(results.SelectMany(result => result.Warnings).Distinct());
    }

    /// <summary>Every outcome that was seen or has a probability.</summary>
    private static IEnumerable<Row> Outcomes(MitigationResult result)
    {
        var raw = result.Raw!.Probabilities;
        foreach (var key in raw.Keys.Union(result.Probabilities.Keys).Order(StringComparer.Ordinal))
        {
            yield return new Row(
                "outcome",
                key,
                raw.GetValueOrDefault(key),
                result.Probabilities.GetValueOrDefault(key)
            )
            {
                Unprojected = result.QuasiProbabilities.TryGetValue(key, out var quasi) ? quasi : null,
            };
        }
    }

    private static IEnumerable<Row> Marginals(MitigationResult result)
    {
        foreach (var (marginal, raw) in result.Marginals.Zip(result.Raw!.Marginals))
        {
            foreach (var (key, quasi) in marginal.QuasiProbabilities)
            {
                var probability = marginal.Probabilities.GetValueOrDefault(key);
                yield return new Row("marginal", key, raw.QuasiProbabilities[key], probability)
                {
                    Bits = string.Join(' ', marginal.Bits),
                    Unprojected = quasi,
                    StdError = marginal.StdErrors[key],
                    Lower = marginal.Lower[key],
                    Upper = marginal.Upper[key],
                    DriftError = marginal.DriftErrors[key],
                };
            }
        }
    }

    private static IEnumerable<Row> Observables(MitigationResult result)
    {
        foreach (var (expectation, raw) in result.Expectations.Zip(result.Raw!.Expectations))
        {
            yield return new Row("observable", expectation.Observable, raw.Value, expectation.Value)
            {
                StdError = expectation.StdError,
                Lower = expectation.Lower,
                Upper = expectation.Upper,
                DriftError = expectation.DriftError,
            };
        }
    }

    private sealed record Row(string Kind, string Name, double Raw, double Mitigated)
    {
        public string Bits { get; init; } = "";

        public double? Unprojected { get; init; }

        public double? StdError { get; init; }

        public double? Lower { get; init; }

        public double? Upper { get; init; }

        public double? DriftError { get; init; }

        public override string ToString()
        {
            double?[] numbers = [Raw, Mitigated, Unprojected, StdError, Lower, Upper, DriftError];
            var cells = numbers.Select(number => number?.ToString("R", CultureInfo.InvariantCulture));
            return $"{Kind},{Bits},{Text(Name)},{string.Join(',', cells)}";
        }

        /// <summary>A spreadsheet would take an observable that starts with a sign for a formula.</summary>
        private static string Text(string text)
        {
            var guard = text is ['+' or '-', ..] ? "'" : "";
            return $"\"{guard}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }
    }
}
