using System.Text.Json;
using SpamPipeline.Core.Mitigation.Correlated;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Mitigation.Inverse;

namespace SpamPipeline.Core.Tests;

/// <summary>Fits 128 of a machine's prepared states, and mitigates all the others.</summary>
public class RealClusterTests
{
    private const int Fitted = 128;

    [Fact]
    [NeedsData]
    public void Clusters_remove_most_of_the_error_left_on_ibmq_toronto()
    {
        var runs = Needs.Json("ibmq-toronto-12q/runs.json")["runs"]!.Deserialize<Run[]>(JsonSerializerOptions.Web)!;
        var (alone, clustered) = Compare(runs);

        Assert.Equal(0.136, alone.Distance, 0.002);
        Assert.InRange(clustered.Distance, 0, 0.060);
        Assert.InRange(clustered.Parity, 0, 0.05);
    }

    [Fact]
    [NeedsData]
    public void Clusters_do_no_harm_on_ibm_hanoi()
    {
        var states = Needs.Json("ibm-hanoi-10q/counts_10000_shots.json")["counts_by_prepared_state"]!.AsObject();
        Run[] runs =
        [
            .. states.Select(state => new Run(state.Key, state.Value.Deserialize<Dictionary<string, int>>()!)),
        ];
        new Random(1).Shuffle(runs);
        var (alone, clustered) = Compare(runs);

        Assert.InRange(clustered.Distance, 0, alone.Distance);
        Assert.InRange(clustered.Parity, 0, alone.Parity);
    }

    private static (Errors Alone, Errors Clustered) Compare(Run[] runs)
    {
        int[] qubits = [.. Enumerable.Range(0, runs[0].Prepared.Length)];
        var file = JsonSerializer.SerializeToUtf8Bytes(
            new { qubits, runs = runs[..Fitted] },
            JsonSerializerOptions.Web
        );
        var mitigator = new Mitigator(CalibrationFile.Read(file));
        var clusters = new ClusterChoice(mitigator.Calibration.Clusters ?? [], qubits).Used;
        var tested = Array.ConvertAll(runs[Fitted..], run => (run.Prepared, Counts: Counts.From(run.Counts)));

        // The dense inverse gives the quasi-probabilities without writing thousands of keys for each run.
        Errors MeanErrors(bool correlations)
        {
            var used = correlations ? clusters : [];
            var correction = Lab.CombinedInverse(mitigator.Known, qubits, used);
            var errors = Array.ConvertAll(tested, run => ErrorsOf(run.Prepared, run.Counts, correction));
            return new Errors(errors.Average(each => each.Distance), errors.Average(each => each.Parity));
        }

        var result = (MeanErrors(correlations: false), MeanErrors(correlations: true));
        var found = string.Join("; ", clusters.Select(cluster => string.Join(',', cluster.Qubits)));
        TestContext.Current.TestOutputHelper?.WriteLine($"Clusters {found}. Alone, then clustered: {result}");
        return result;
    }

    private static Errors ErrorsOf(string prepared, Counts counts, ReadoutInverse correction)
    {
        var ideal = Convert.ToInt32(prepared, 2);
        var excess = ObservedInverse.Everywhere(counts.Outcomes, correction.Matrices, correction.Clusters);
        excess[ideal] -= counts.Shots;
        var (distance, parity) = (0.0, 0.0);
        for (var outcome = 0; outcome < excess.Length; outcome++)
        {
            distance += Math.Abs(excess[outcome]) / 2;
            parity += int.PopCount(outcome) % 2 == 0 ? excess[outcome] : -excess[outcome];
        }

        return new Errors(distance / counts.Shots, Math.Abs(parity) / counts.Shots);
    }

    private sealed record Run(string Prepared, Dictionary<string, int> Counts);

    private sealed record Errors(double Distance, double Parity);
}
