namespace SpamPipeline.Core.Numerics;

/// <summary>Gauss–Newton steps, each halved until it makes the fit no worse.</summary>
/// <param name="LeastGain">The search ends before a step that would lower the misfit by no more than this.</param>
/// <param name="MostSteps">It ends after so many in any case.</param>
internal readonly record struct LeastSquares(double LeastGain, int MostSteps)
{
    private const int MostHalvings = 30;

    /// <summary>The minimum nearest a start. It allocates nothing itself.</summary>
    /// <param name="point">The start.</param>
    /// <param name="misfitAt">A sum of squares or a deviance; not finite where the model does not hold.</param>
    /// <param name="stepFrom">The step to the minimum of the model's linear approximation.</param>
    /// <param name="moved">The point after a share of a step, kept within any bounds.</param>
    public TPoint Minimize<TPoint, TStep>(
        TPoint point,
        Func<TPoint, double> misfitAt,
        Func<TPoint, TStep> stepFrom,
        Func<TPoint, TStep, double, TPoint> moved
    )
        where TPoint : allows ref struct
    {
        var misfit = misfitAt(point);
        for (var steps = 0; steps < MostSteps; steps++)
        {
            var step = stepFrom(point);
            var next = point;
            var nextMisfit = double.NaN;
            for (var halvings = 0; halvings < MostHalvings && !IsNoWorse(nextMisfit, misfit); halvings++)
            {
                next = moved(point, step, Math.ScaleB(1, -halvings));
                nextMisfit = misfitAt(next);
            }

            var isWorthTaking = misfit - nextMisfit > LeastGain;
            if (!isWorthTaking)
                break;
            point = next;
            misfit = nextMisfit;
        }

        return point;
    }

    private static bool IsNoWorse(double misfit, double before) => double.IsFinite(misfit) && misfit <= before;
}
