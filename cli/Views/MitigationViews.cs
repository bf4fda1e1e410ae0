using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Cli.Views;

/// <summary>Mitigation's results as a person reads them.</summary>
internal static class MitigationViews
{
    private const int MostOutcomes = 32;

    public static void Result(Terminal terminal, MitigationResult result)
    {
        var raw = result.Raw!;
        var measuredAt = Cells.Time(result.Calibration.MeasuredAt);
        var source = result.IsByReference ? "the reference's parities" : $"the calibration measured at {measuredAt}";
        terminal.Line($"Method {Json.Name(result.Method)}, with {source}");
        if (result.Clusters is { } clusters)
            terminal.Line($"Clusters used: {string.Join("; ", clusters.Select(qubits => string.Join(", ", qubits)))}");
        if (result.Kept is { } kept)
            terminal.Line($"Share of shots kept: {kept.Value:F6} ± {kept.StdError:F6}; raw {raw.Kept!.Value:F6}");
        var isMixture = result.Estimator == DistributionEstimator.Mixture;
        if (result.Estimator is { } estimator && (isMixture || result.EstimatorReason is not null))
            terminal.Line($"Estimator {Json.Name(estimator)}. {result.EstimatorReason}".TrimEnd());
        string[] Unprojected(string key) =>
            [result.QuasiProbabilities.TryGetValue(key, out var quasi) ? $"{quasi:F6}" : Cells.Absent];
        var unprojected = isMixture ? "inverse" : "before projection";
        if (result.Probabilities.Count > 0)
            Outcomes(terminal, raw.Probabilities, result.Probabilities, [unprojected], Unprojected);
        foreach (var (marginal, rawMarginal) in result.Marginals.Zip(raw.Marginals))
        {
            terminal.Line($"Bits {string.Join(", ", marginal.Bits)}");
            string[] headings = ["before projection", "95% interval"];
            Outcomes(terminal, rawMarginal.QuasiProbabilities, marginal.Probabilities, headings, key =>
                [
                    $"{marginal.QuasiProbabilities[key]:F6} ± {marginal.StdErrors[key]:F6}",
                    $"{marginal.Lower[key]:F6} to {marginal.Upper[key]:F6}",
                ]
            );
        }

        foreach (var (expectation, rawExpectation) in result.Expectations.Zip(raw.Expectations))
        {
            terminal.Line(
                $"<{expectation.Observable}> = {expectation.Value:F6} ± {expectation.StdError:F6}, "
                    + $"95% interval {expectation.Lower:F6} to {expectation.Upper:F6}; "
                    + $"raw {rawExpectation.Value:F6} ± {rawExpectation.StdError:F6}"
            );
        }

        foreach (var alike in result.Expectations.GroupBy(expectation => expectation.Dominant))
        {
            var names = Require.List(alike.Select(expectation => $"<{expectation.Observable}>"));
            terminal.Line($"Largest part of the interval of {names}: {Json.Name(alike.Key)}. {alike.First().Advice}");
        }

        terminal.Warnings(result.Warnings);
    }

    public static void Batch(Terminal terminal, BatchResult batch)
    {
        foreach (var (index, result) in batch.Results.Index())
        {
            var name = result.Input?.Name is { } given ? $", {Require.Quote(given)}" : "";
            terminal.Line($"Circuit {index}{name}");
            Result(terminal, result);
        }
    }

    public static void Masks(Terminal terminal, MaskList list)
    {
        foreach (var mask in list.Masks)
            terminal.Line(mask);
    }

    public static void Plan(Terminal terminal, FlipPlan plan)
    {
        string[] unflipped = ["nothing", $"{plan.RawShots}", Cells.Absent];
        var flipped = plan.Flipped.Select(flip =>
            new[] { string.Join(',', flip.Qubits), $"{flip.Shots}", $"{flip.Bias:G3}" }
        );
        terminal.Table(["X first on", "shots", "bias removed, at most"], [unflipped, .. flipped]);
        terminal.Line(
            $"For an observable between -1 and 1, this leaves a bias of at most {plan.RemainingBias:G3} and a shot "
                + $"noise of about {plan.StdError:G3}."
        );
        terminal.Warnings(plan.Warnings);
    }

    private static void Outcomes(
        Terminal terminal,
        IReadOnlyDictionary<string, double> raw,
        IReadOnlyDictionary<string, double> probabilities,
        string[] headings,
        Func<string, string[]> cells
    )
    {
        var likeliest = probabilities.OrderByDescending(outcome => outcome.Value).Take(MostOutcomes);
        terminal.Table(["outcome", "raw", "probability", .. headings], likeliest, outcome =>
            [outcome.Key, $"{raw.GetValueOrDefault(outcome.Key):F6}", $"{outcome.Value:F6}", .. cells(outcome.Key)]
        );
        if (probabilities.Count > MostOutcomes)
        {
            terminal.Line(
                $"{probabilities.Count - MostOutcomes} less likely outcomes are left out; "
                    + "--csv or --json prints them all."
            );
        }
    }
}
