using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;

namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>
/// Turns a fit into probabilities. Centres have their heights, and the background's shots stay as they were read, since
/// nothing shows which of their bits are wrong. What the centres gave up goes to the readings that they leave
/// unexplained.
/// </summary>
internal static class TrueOutcomes
{
    /// <summary>An outcome with less of a shot is not listed.</summary>
    private const double LeastListedShots = 0.05;

    /// <summary>
    /// An unexplained shot stands for its misreadings too, but for no more than this times the reading's count. A
    /// single shot would otherwise become a false peak.
    /// </summary>
    private const double MostTimesCount = 2;

    /// <summary>Each shot that is given up is shared among no more readings than this. It bounds the reply.</summary>
    private const double MostReadingsPerShot = 2;

    /// <summary>So many of the heaviest centres stand for the peaks in a warning.</summary>
    private const int JudgedCentres = 8;

    public static MixtureEstimate Of(Attribution fit, Heights heights)
    {
        var (listed, places) = WithCentres(fit.Reads, fit.Centres.At(heights.Living));
        var shots = new double[listed.Count];
        for (var read = 0; read < fit.Reads.Count; read++)
            shots[read] = listed.Weights[read] * fit.BackgroundShare(read);

        // The peaks are the heaviest. Each keeps what it gives up among its own readings, and the others share theirs.
        var peaks = places[..heights.Living.Count(heights.IsPeak)];
        int[][] groups = [.. heights.Living[..peaks.Length].Chunk(1), heights.Living[peaks.Length..]];
        var givenUp = Array.ConvertAll(groups, group => group.Sum(heights.GivenUp));

        // A peak's height is all of it, with no part from the background.
        foreach (var (rank, peak) in peaks.Index())
            (givenUp[rank], shots[peak]) = (givenUp[rank] + shots[peak], 0);

        // Noise can make a height exceed its shots. It then takes what others gave up, but no outcome's own shots.
        var spare = givenUp.Sum();
        var scale = spare < 0 ? Math.Max(0, 1 + spare / heights.Shots.Sum()) : 1;
        foreach (var (centre, place) in heights.Living.Zip(places))
            shots[place] += scale * heights.Shots[centre];
        spare = Math.Max(0, spare) + TakeUnlisted(shots);

        var offered = givenUp.Sum(each => Math.Max(0, each));
        foreach (var (group, own) in groups.Zip(givenUp).Where(each => each.Second > 0))
            AddUnexplained(shots, Unexplained(fit, heights, group, places, shots.Length), spare * own / offered);
        var misreadsAtPeak = heights.Living.Take(JudgedCentres).Select(heights.MisreadsOf).DefaultIfEmpty().Max();
        return new MixtureEstimate(listed, Normalized(shots, peaks, fit.Model.Shots), misreadsAtPeak);
    }

    /// <summary>Clears the outcomes that are too light to list, and returns the shots of those above zero.</summary>
    private static double TakeUnlisted(double[] shots)
    {
        var taken = 0.0;
        foreach (ref var each in shots.AsSpan())
        {
            if (each < LeastListedShots)
                (taken, each) = (taken + Math.Max(0, each), 0);
        }

        return taken;
    }

    private static void AddUnexplained(double[] shots, double[] unexplained, double total)
    {
        var mostReadings = Math.Min(shots.Length, Math.Ceiling(MostReadingsPerShot * total));
        if (total >= LeastListedShots)
            Peaks.AddProjected(shots, unexplained, total, (int)mostReadings);
    }

    /// <summary>
    /// About how many true shots each unsettled outcome has, by what some centres' heights leave over.
    /// </summary>
    private static double[] Unexplained(Attribution fit, Heights heights, int[] centres, int[] settled, int outcomes)
    {
        var unexplained = new double[outcomes];
        foreach (var centre in centres)
        {
            var perRightReading = Math.Exp(heights.MisreadsOf(centre));
            foreach (var place in fit.LinksOfCentre(centre))
            {
                var link = fit.Links[place];
                var excess = fit.ShotsOn(link) - heights.Shots[centre] * link.Chance;
                var most = MostTimesCount * Math.Abs(fit.Reads.Weights[link.Read]);
                unexplained[link.Read] += excess * Math.Min(perRightReading, most);
            }
        }

        foreach (var place in settled)
            unexplained[place] = 0;
        return unexplained;
    }

    /// <summary>The readings, followed by the centres that are not among them; and each centre's place there.</summary>
    private static (Outcomes Listed, int[] Places) WithCentres(Outcomes reads, Outcomes centres)
    {
        var table = new OutcomeTable(reads.Width, centres.Count);
        for (var centre = 0; centre < centres.Count; centre++)
            table.Add(centres[centre], weight: 0);
        int[] places = [.. Enumerable.Repeat(-1, centres.Count)];
        for (var read = 0; read < reads.Count; read++)
        {
            if (table.PlaceOf(reads[read]) is { } centre)
                places[centre] = read;
        }

        int[] unread = [.. Enumerable.Range(0, centres.Count).Where(centre => places[centre] < 0)];
        if (unread.Length == 0)
            return (reads, places);
        foreach (var (index, centre) in unread.Index())
            places[centre] = reads.Count + index;
        double[] weights = [.. reads.Weights, .. new double[unread.Length]];
        return (new Outcomes(reads.Width, [.. reads.Packed, .. centres.At(unread).Packed], weights), places);
    }

    /// <summary>Clearing flipped circuits' negative shots leaves an excess, which the peaks pay for last.</summary>
    private static double[] Normalized(double[] shots, int[] peaks, double total)
    {
        var ofPeaks = peaks.Sum(peak => shots[peak]);
        var ofOthers = shots.Sum() - ofPeaks;
        var forOthers = Math.Clamp(total - ofPeaks, 0, Math.Max(0, ofOthers));
        var sum = ofPeaks + forOthers;
        var scaleOfOthers = forOthers > 0 ? forOthers / ofOthers / sum : 0;
        var probabilities = Array.ConvertAll(shots, each => each * scaleOfOthers);
        foreach (var peak in peaks)
            probabilities[peak] = shots[peak] / sum;
        return probabilities;
    }
}
