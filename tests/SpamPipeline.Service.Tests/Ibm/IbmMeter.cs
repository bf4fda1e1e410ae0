namespace SpamPipeline.Service.Tests;

/// <summary>
/// Times a job at the stand-in as published jobs were charged, and stops it at its cap. It takes a circuit's gates one
/// after another, which is near enough for a qubit or a pair.
/// </summary>
internal sealed record IbmMeter(double Delay, double SecondsPerJob = 3.3, double MicrosecondsPerShot = 10)
{
    private const double GateMicroseconds = 0.06;
    private const double ReadoutMicroseconds = 1.5;
    private const int RanTooLong = 1305;

    public double Seconds(IbmJob job) =>
        SecondsPerJob + job.Circuits.Sum(circuit => circuit.Shots * Microseconds(circuit.Program)) / 1e6;

    public void Run(IbmJob job)
    {
        var seconds = Seconds(job);
        job.Metered = Math.Min(Math.Round(seconds), job.Cap);
        if (seconds > job.Cap)
            (job.Ending, job.ReasonCode) = ("Cancelled", RanTooLong);
    }

    private double Microseconds(QasmProgram program)
    {
        var pulses = program.Gates.Count(gate => gate.Name != "rz");
        return Delay + pulses * GateMicroseconds + ReadoutMicroseconds + MicrosecondsPerShot;
    }
}
