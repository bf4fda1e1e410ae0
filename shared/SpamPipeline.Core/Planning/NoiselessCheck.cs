using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Planning;

/// <summary>Notices a sweep that ran without the noise that its device reports, as on the wrong simulator.</summary>
internal static class NoiselessCheck
{
    /// <summary>A machine ten times better than it reports shows none of so many only once in 150 runs.</summary>
    private const double LeastExpectedErrors = 50;

    public static Warning? Of(IReadOnlyList<ExpectedCounts> circuits, Device device)
    {
        var readouts = circuits.Where(circuit => circuit.IsReadout).ToList();
        if (device.ReadoutErrors is not { } reported || !readouts.TrueForAll(IsPerfect))
            return null;
        var expected = readouts.Sum(circuit => circuit.Counts.Shots * circuit.Qubits.Sum(qubit => reported[qubit]));
        if (expected < LeastExpectedErrors)
            return null;
        return WarningCode.NoErrorsSeen.Saying(
            $"No shot was misread, though the device's own figures predict about {expected:N0} errors. The circuits "
                + "probably ran without its noise, as IBM's executor sampler runs a fake backend, and this calibration "
                + "will correct nothing. Run them as your own circuits run, such as through backend_runner(backend)."
        );
    }

    private static bool IsPerfect(ExpectedCounts circuit) =>
        circuit.IdealBits.Index().All(bit => circuit.SharesOfOnes[bit.Index] == bit.Item);
}
