using SpamPipeline.Service.Calibrations;

namespace SpamPipeline.Service.Drift;

/// <summary>
/// A stored <see cref="DriftHistory"/>, from which a check can go on while nothing before it has changed.
/// </summary>
/// <param name="Place">That of the last entry in it.</param>
/// <param name="Count">How many entries are in it.</param>
/// <param name="Version">The version of the history that they were read from.</param>
/// <param name="Blob">Its path.</param>
internal sealed record Checkpoint(string Place, int Count, long Version, string Blob)
{
    /// <summary>
    /// Two are kept at each spacing, so a late change is checked again from not much further back than it lies.
    /// </summary>
    private static readonly int[] Spacings = [8, 64, 512, 4096];

    /// <summary>Whether the checkpoint after so many entries is worth keeping in a history of this length.</summary>
    public static bool IsKept(int count, int length) =>
        count == length || Spacings.Any(spacing => count % spacing == 0 && length - count < 2 * spacing);

    public async Task<bool> HoldsAsync(Timeline timeline) =>
        await timeline.BackwardAsync(Place).FirstOrDefaultAsync() is { Counts: true } entry
        && entry.Place == Place
        && timeline.BasisOf(entry) <= Version;
}
