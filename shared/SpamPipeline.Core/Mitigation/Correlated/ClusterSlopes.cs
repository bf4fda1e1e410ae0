namespace SpamPipeline.Core.Mitigation.Correlated;

/// <summary>An expectation value's slopes by one cluster's parameters, and the errors that follow.</summary>
internal sealed class ClusterSlopes(MeasuredCluster cluster)
{
    /// <summary>By the entries of the measured matrix: for each state, by each reading.</summary>
    public double[][] ByColumn { get; } =
    [.. Enumerable.Range(0, cluster.States).Select(_ => new double[cluster.States])];

    /// <summary>By each measured member's δ_SP.</summary>
    public double[] ByPreparation { get; } = new double[cluster.Qubits.Length];

    /// <summary>Each column has its own shots, so they are independent.</summary>
    public double Variance => ByColumn.Select((slopes, state) => cluster.Variance(state, slopes)).Sum();

    /// <summary>By further misreads of one member, from 0 to 1 and from 1 to 0, after the cluster's own.</summary>
    public (double ByError0, double ByError1) OfMember(int member)
    {
        var byError = new double[2];
        foreach (var (state, slopes) in ByColumn.Index())
        {
            foreach (var (read, chance) in cluster.Column(state, ofUnmeasured: 0).Index())
                byError[(read >> member) & 1] += chance * (slopes[read ^ (1 << member)] - slopes[read]);
        }

        return (byError[0], byError[1]);
    }

    /// <summary>
    /// The furthest that the value moves either way if the unmeasured members are not in 0. Their state may depend on
    /// that of the others, so each column takes its own worst.
    /// </summary>
    public (double Below, double Above) UnmeasuredShifts()
    {
        var (below, above) = (0.0, 0.0);
        foreach (var (state, slopes) in ByColumn.Index())
        {
            double Shift(double[][] change) => change[state].Zip(slopes, (entry, slope) => entry * slope).Sum();
            double[] shifts = [0, .. cluster.UnmeasuredChanges.Select(Shift)];
            below += shifts.Min();
            above += shifts.Max();
        }

        return (below, above);
    }
}
