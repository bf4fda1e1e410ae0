namespace SpamPipeline.Core.Protocols.Crosstalk;

/// <summary>How much more often than by chance each two bits are misread in one shot, in each state.</summary>
/// <remarks>Chance is reckoned within each run, so errors that drift together from run to run add nothing.</remarks>
internal sealed class JointFlips
{
    public const int States = 4;

    private readonly Cell[] _cells;

    public JointFlips(ErrorTally tally)
    {
        _cells = new Cell[States * tally.Width * (tally.Width - 1) / 2];
        foreach (var (run, errors) in tally.Runs.Zip(tally.Errors))
        {
            AddSeen(run);
            AddExpected(run, errors);
        }
    }

    /// <summary>The covariance of two bits' errors in one state; null if no run of it has two shots.</summary>
    public Estimate? Covariance(int low, int high, int state)
    {
        var cell = _cells[Index(low, high, state)];
        return cell.Freedom == 0 ? null : Estimate.OfExcess(cell.Seen, cell.Expected, cell.Freedom);
    }

    private static int Index(int low, int high, int state) => States * (high * (high - 1) / 2 + low) + state;

    private ref Cell CellOf(PreparedRun run, int low, int high) =>
        ref _cells[Index(low, high, run.StateOf([low, high]))];

    private void AddSeen(PreparedRun run)
    {
        var space = new int[run.Counts.Width];
        foreach (var (index, weight) in run.Counts.Outcomes.Weights.Index())
        {
            Cancellation.Check();
            var misread = run.Misread(index, space);
            for (var place = 1; place < misread.Length; place++)
            {
                foreach (var low in misread[..place])
                    CellOf(run, low, misread[place]).Seen += weight;
            }
        }
    }

    private void AddExpected(PreparedRun run, double[] errors)
    {
        var shots = run.Counts.Shots;
        for (var high = 1; high < errors.Length; high++)
        {
            for (var low = 0; low < high; low++)
            {
                ref var cell = ref CellOf(run, low, high);
                cell.Expected += errors[low] * errors[high] / shots;
                cell.Freedom += shots - 1;
            }
        }
    }

    private record struct Cell(double Seen, double Expected, double Freedom);
}
