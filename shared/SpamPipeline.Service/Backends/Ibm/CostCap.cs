using SpamPipeline.Core.Planning;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>The seconds of machine time after which IBM is told to stop a job.</summary>
internal static class CostCap
{
    private const int LargestSeconds = 10_800;
    private const double MarginFactor = 1.5;
    private const double MarginSeconds = 5;

    /// <summary>Keeps a rounding error from raising a whole number of seconds to the next.</summary>
    private const double RoundingSlack = 1e-6;

    /// <summary>Adds the three-hour limit. A job is filled only so far that its whole margin fits within it.</summary>
    public static JobLimits Within(JobLimits limits) =>
        limits with
        {
            MostSeconds = LargestSeconds,
            FilledToSeconds = (LargestSeconds - MarginSeconds) / MarginFactor,
        };

    /// <summary>
    /// Half as much again as the estimate, but no more than the job's share of what the budget allowed.
    /// </summary>
    public static int Of(Job job)
    {
        var estimate = job.EstimatedSeconds;
        var withMargin = MarginFactor * estimate + MarginSeconds;
        var budgetShare = estimate * (job.Plan.BudgetHeadroom ?? double.PositiveInfinity);
        var wholeSeconds = Math.Ceiling(Math.Min(withMargin, budgetShare) - RoundingSlack);
        return (int)Math.Min(LargestSeconds, wholeSeconds);
    }
}
