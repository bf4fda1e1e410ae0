using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>A job's size, and the seconds that it was charged.</summary>
/// <param name="Executions">Shots over all its circuits.</param>
/// <param name="CircuitSeconds">The time within those circuits.</param>
/// <param name="Seconds">The charge.</param>
internal sealed record ChargedJob(long Executions, double CircuitSeconds, double Seconds);

/// <summary>
/// Fits a tariff to a device's charges by least squares, with the usual tariff as a Gaussian prior. Small jobs then
/// settle the time for a job and large ones the time for a shot, and a single job is enough to start from.
/// </summary>
internal static class TariffFit
{
    private const double JobSpreadSeconds = 2;
    private const double ShotSpreadMicroseconds = 20;
    private const double ShotSpreadShare = 0.1;

    /// <summary>Charges are whole seconds.</summary>
    private const double ChargeNoiseSeconds = 0.5;
    private const double ChargeNoiseShare = 0.02;

    private const double LeastSecondsPerJob = 1;

    public static Tariff Of(Device device, IReadOnlyList<ChargedJob> jobs)
    {
        var usual = Tariff.Usual(device);
        var shotSpread = ShotSpreadMicroseconds + ShotSpreadShare * usual.MicrosecondsPerShot;

        // The normal equations for the two departures from the usual tariff, which start with the prior.
        var jobJob = 1 / (JobSpreadSeconds * JobSpreadSeconds);
        var shotShot = 1 / (shotSpread * shotSpread);
        double jobShot = 0;
        double jobExcess = 0;
        double shotExcess = 0;
        foreach (var job in jobs)
        {
            var millions = job.Executions / Tariff.MicrosecondsPerSecond;
            var expected = usual.SecondsPerJob + millions * usual.MicrosecondsPerShot + job.CircuitSeconds;
            var excess = job.Seconds - expected;
            var noise = ChargeNoiseSeconds + ChargeNoiseShare * expected;
            var weight = 1 / (noise * noise);
            jobJob += weight;
            jobShot += weight * millions;
            shotShot += weight * millions * millions;
            jobExcess += weight * excess;
            shotExcess += weight * millions * excess;
        }

        var determinant = jobJob * shotShot - jobShot * jobShot;
        var perJob = usual.SecondsPerJob + (jobExcess * shotShot - shotExcess * jobShot) / determinant;
        var perShot = usual.MicrosecondsPerShot + (shotExcess * jobJob - jobExcess * jobShot) / determinant;

        // No shot is quicker than its delay, whatever a stray charge suggests.
        return new Tariff(Math.Max(LeastSecondsPerJob, perJob), Math.Max(Tariff.DelayOf(device), perShot), jobs.Count);
    }
}
