namespace SpamPipeline.Core.Knowledge;

/// <summary>A move of a qubit's two combined errors.</summary>
internal readonly record struct SpamShift(double Spam0, double Spam1)
{
    public static SpamShift None => default;

    /// <summary>Two independent moves of one standard error, which together hold the errors' covariance.</summary>
    public static SpamShift[] StdErrorsOf(QubitCalibration qubit)
    {
        var covariance = qubit.CovarianceOrDiagonal;
        var error0 = Math.Sqrt(Math.Max(0, covariance[0][0]));
        var shared = error0 > 0 ? covariance[0][1] / error0 : 0;
        var rest = Math.Sqrt(Math.Max(0, covariance[1][1] - shared * shared));
        return [new(error0, shared), new(0, rest)];
    }
}
