namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>Shares a search among threads. Each lane gets a fixed share, so the result repeats exactly.</summary>
internal static class SearchLanes
{
    /// <summary>A smaller problem is not worth a second thread.</summary>
    private const int ParallelFrom = 3000;

    private const int MostLanes = 8;

    /// <summary>A lane's share should hold at least this many problems, so that the shares come out even.</summary>
    private const int ProblemsPerLane = 3;

    public static int CountFor(int outcomes) =>
        outcomes < ParallelFrom ? 1 : Math.Min(Environment.ProcessorCount, MostLanes);

    /// <summary>The largest problem, if it is too large a part of one lane's share.</summary>
    public static PairProblem? Oversized(List<PairProblem> problems, int lanes)
    {
        if (lanes == 1 || problems.Count == 0)
            return null;
        var largest = problems.MaxBy(problem => problem.Size);
        var total = problems.Sum(problem => (long)problem.Size);
        var oversized = largest.Size > ParallelFrom && largest.Size * ProblemsPerLane * lanes > total;
        return oversized ? largest : null;
    }

    /// <summary>Gives each problem, from the largest down, to the lane that has least so far.</summary>
    public static List<PairProblem>[] Share(List<PairProblem> problems, int lanes)
    {
        var shares = Enumerable.Range(0, lanes).Select(_ => new List<PairProblem>()).ToArray();
        var loads = new long[lanes];
        foreach (var problem in problems.OrderByDescending(problem => problem.Size))
        {
            var lightest = Array.IndexOf(loads, loads.Min());
            shares[lightest].Add(problem);
            loads[lightest] += problem.Size;
        }

        return shares;
    }
}
