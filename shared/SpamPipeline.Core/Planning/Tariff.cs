using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>How a machine's time follows from what it is given to run.</summary>
/// <param name="SecondsPerJob">What a job takes before its first shot.</param>
/// <param name="MicrosecondsPerShot">What a shot takes besides its circuit, the repetition delay included.</param>
/// <param name="ChargedJobs">How many of the device's own jobs it was fitted to.</param>
internal sealed record Tariff(double SecondsPerJob, double MicrosecondsPerShot, int ChargedJobs = 0)
{
    public const double MicrosecondsPerSecond = 1e6;

    private const double DefaultDelayMicroseconds = 250;
    private const double UsualSecondsPerJob = 3.5;
    private const double UsualMicrosecondsBeyondDelay = 10;

    /// <summary>What fits the published charges of jobs on IBM's machines.</summary>
    public static Tariff Usual(Device device) =>
        new(UsualSecondsPerJob, DelayOf(device) + UsualMicrosecondsBeyondDelay);

    public static double DelayOf(Device device) => device.RepetitionDelay ?? DefaultDelayMicroseconds;

    /// <summary>What a circuit adds to its job.</summary>
    public double SecondsOf(PackedCircuit circuit) =>
        circuit.Shots * MicrosecondsPerShot / MicrosecondsPerSecond + circuit.OwnSeconds;

    public double SecondsOfJob(IEnumerable<PackedCircuit> circuits) => SecondsPerJob + circuits.Sum(SecondsOf);
}
