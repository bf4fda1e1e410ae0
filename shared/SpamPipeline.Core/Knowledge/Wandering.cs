namespace SpamPipeline.Core.Knowledge;

/// <summary>Learns from a device's earlier calibrations how far each qubit's errors move.</summary>
internal static class Wandering
{
    /// <summary>Only so many of the newest calibrations count, since machines change.</summary>
    public const int Remembered = 12;

    /// <summary>Moves have heavy tails, so a size that covers them is this times their root mean square.</summary>
    private const double ForTails = 1.1;

    /// <summary>IBM's usual size counts for as much as so many moves on the device.</summary>
    private const double WeightOfUsual = 8;

    /// <summary>The device's size counts for as much as so many moves of the qubit's own.</summary>
    private const double WeightOfDevice = 2;

    /// <summary>Keeps the logarithm finite for a qubit that was never seen to err.</summary>
    private const double LeastError = 1e-4;

    /// <summary>Gives each qubit its <see cref="QubitCalibration.Wander"/>, if any has been seen to move.</summary>
    /// <param name="calibration">The calibration.</param>
    /// <param name="earlier">Those before it, in any order.</param>
    public static Calibration Learnt(Calibration calibration, IEnumerable<Calibration> earlier)
    {
        var isSimulated = calibration.Qubits.Any(qubit => qubit.Simulated is true);
        var readings = earlier.Append(calibration).SelectMany(each => ReadingsIn(each, isSimulated));
        var byQubit = readings.GroupBy(reading => reading.Qubit).ToDictionary(own => own.Key, MovesIn);
        var ofDevice = byQubit.Values.Aggregate(default(Moves), (sum, moves) => sum.And(moves));
        if (ofDevice.Weight == 0)
            return calibration;

        var usual = ofDevice.SizeBeside(Drift.UsualWander, WeightOfUsual);
        QubitCalibration WithWander(QubitCalibration qubit) =>
            qubit with
            {
                Wander = byQubit.GetValueOrDefault(qubit.Qubit).SizeBeside(usual, WeightOfDevice),
            };
        return calibration with { Qubits = [.. calibration.Qubits.Select(WithWander)] };
    }

    /// <summary>A simulator's history says nothing of a machine's.</summary>
    private static IEnumerable<Reading> ReadingsIn(Calibration calibration, bool isSimulated) =>
        from qubit in calibration.Qubits
        where qubit is { Status: not QubitStatus.Dead, Undated: not true }
        where qubit.Simulated.GetValueOrDefault() == isSimulated
        let time = qubit.MeasuredAt ?? calibration.MeasuredAt
        where time is not null
        let sum = Math.Max(LeastError, qubit.Spam.Error0 + qubit.Spam.Error1)
        let noise = (qubit.Spam0!.Variance + qubit.Spam1!.Variance) / (sum * sum)
        select new Reading(qubit.Qubit, time.Value, Math.Log(sum), noise);

    /// <summary>A provider repeats its figures until it measures again, and those are no readings of calm.</summary>
    private static Moves MovesIn(IEnumerable<Reading> readings)
    {
        var inOrder = readings.DistinctBy(reading => reading.Time).OrderBy(reading => reading.Time).ToList();
        var moves = default(Moves);
        foreach (var (before, after) in inOrder.Zip(inOrder.Skip(1)))
        {
            if (after.LogError == before.LogError)
                continue;
            var beyondNoise = Math.Pow(after.LogError - before.LogError, 2) - before.Variance - after.Variance;
            moves = moves.And(new Moves(beyondNoise, Drift.Settled(after.Time - before.Time)));
        }

        return moves;
    }

    private readonly record struct Reading(int Qubit, DateTimeOffset Time, double LogError, double Variance);

    /// <param name="Squares">The sum of the squared moves, without their shot noise.</param>
    /// <param name="Weight">Their number. One over a short time counts for only part of a move.</param>
    private readonly record struct Moves(double Squares, double Weight)
    {
        public Moves And(Moves other) => new(Squares + other.Squares, Weight + other.Weight);

        /// <summary>The size that they show, pulled towards one that is expected.</summary>
        public double SizeBeside(double expected, double itsWeight)
        {
            var shown = ForTails * ForTails * Math.Max(0, Squares);
            return Math.Sqrt((shown + itsWeight * expected * expected) / (Weight + itsWeight));
        }
    }
}
