using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Counts how often each bit of a centre's shots reads otherwise than the centre. More than readout explains means that
/// the centre is misplaced, or has true neighbours: these must not be taken for misreads.
/// </summary>
internal sealed class FlipTally
{
    /// <summary>In standard errors, for all bits together.</summary>
    private const double LeastSharedExcess = 3;

    /// <summary>Beyond this a bit would belong to the other value.</summary>
    private const double MostSpread = 0.5;

    /// <summary>One shot cannot show that a centre is wrong.</summary>
    private const double LeastFlips = 1.5;

    /// <summary>Every bit of every centre is tried, so this is more than other proposals need.</summary>
    private const double LeastGain = 4;

    /// <summary>With fewer, a centre's bits are partly guesses, which book its flips in the wrong direction.</summary>
    private const double LeastShotsToPool = 3.5;

    private readonly Attribution _fit;
    private readonly FlipChannel _channel;
    private readonly BitTable _shots;
    private readonly BitTable _flips;

    /// <summary>Also proposes each neighbour that one centre's shots point to.</summary>
    public FlipTally(Attribution fit, Proposals proposals)
    {
        _fit = fit;
        _channel = fit.Model.Channel();
        _shots = new BitTable(Width);
        _flips = new BitTable(Width);
        var flips = new double[Width];
        for (var centre = 0; centre < fit.Shots.Length; centre++)
        {
            if (fit.Shots[centre] == 0)
                continue;
            Count(centre, flips);
            if (fit.Shots[centre] >= LeastShotsToPool)
                Pool(centre, flips);
            ProposeNeighbours(centre, flips, proposals);
        }
    }

    private int Width => _fit.Reads.Width;

    private Misreads Misreads => _fit.Model.Misreads;

    /// <summary>
    /// How often bits truly differ from their centres, as gate errors make them. Such neighbours can be too faint to be
    /// centres, and yet hold much of the distribution together. Null if readout explains the flips.
    /// </summary>
    public BitTable? Spread()
    {
        var spread = new BitTable(Width);
        var found = false;
        var limit = Significance.MostStdErrors(2 * Width);
        for (var value = 0; value <= 1; value++)
        {
            Excess[] excesses = [.. Enumerable.Range(0, Width).Select(bit => ExcessAt(bit, value))];
            var shared = excesses.Where(excess => !excess.IsBeyond(limit)).Aggregate(default(Excess), Excess.Sum);
            var sharedRate = shared.IsBeyond(LeastSharedExcess) ? shared.Rate : 0;
            for (var bit = 0; bit < Width; bit++)
            {
                spread[bit, value] = excesses[bit].IsBeyond(limit) ? excesses[bit].Rate : sharedRate;
                found |= spread[bit, value] > 0;
            }
        }

        return found ? spread : null;
    }

    private void Count(int centre, double[] flips)
    {
        var own = _fit.Model.Centres[centre];
        Array.Clear(flips);
        foreach (var place in _fit.Links.PlacesOfCentre(centre))
        {
            var link = _fit.Links[place];
            var shots = _fit.ShotsOn(link);
            foreach (var bit in new DifferingBits(own, _fit.Reads[link.Read]))
                flips[bit] += shots;
        }
    }

    private void Pool(int centre, double[] flips)
    {
        var own = _fit.Model.Centres[centre];
        for (var bit = 0; bit < Width; bit++)
        {
            _shots[bit, Bits.Get(own, bit)] += _fit.Shots[centre];
            _flips[bit, Bits.Get(own, bit)] += flips[bit];
        }
    }

    private void ProposeNeighbours(int centre, double[] flips, Proposals proposals)
    {
        var own = _fit.Model.Centres[centre];
        var shots = _fit.Shots[centre];
        var majority = own.ToArray();
        for (var bit = 0; bit < Width; bit++)
        {
            if (flips[bit] < LeastFlips)
                continue;
            var expected = shots * _channel.Rates[bit, Bits.Get(own, bit)];
            if (Proposals.GainOfExcess(flips[bit], FlipChannel.Log(expected)) < LeastGain)
                continue;
            if (flips[bit] > shots / 2)
            {
                Bits.Flip(majority, bit);
                continue;
            }

            var neighbour = own.ToArray();
            Bits.Flip(neighbour, bit);
            proposals.Add(neighbour, flips[bit] - expected);
        }

        proposals.Add(majority, shots);
    }

    /// <summary>The variance lies between the expected flips' and those seen, plus the calibration's.</summary>
    private Excess ExcessAt(int bit, int value)
    {
        var shots = _shots[bit, value];
        var expected = shots * Misreads.Rate(bit, value);
        var ofCalibration = shots * Misreads.StdError(bit, value);
        var variance = Math.Max(expected, (expected + _flips[bit, value]) / 2) + ofCalibration * ofCalibration;
        return new Excess(_flips[bit, value] - expected, variance, shots * Misreads.Matrices[bit].Contrast);
    }

    /// <summary>Flips beyond readout's, their variance, and how many there would be if every shot differed.</summary>
    private readonly record struct Excess(double Flips, double Variance, double Exposure)
    {
        public double Rate => Math.Min(MostSpread, Flips / Exposure);

        public static Excess Sum(Excess first, Excess second) =>
            new(first.Flips + second.Flips, first.Variance + second.Variance, first.Exposure + second.Exposure);

        public bool IsBeyond(double stdErrors) => Flips > stdErrors * Math.Sqrt(Variance);
    }
}
