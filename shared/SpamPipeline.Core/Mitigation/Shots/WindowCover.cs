namespace SpamPipeline.Core.Mitigation.Shots;

/// <summary>
/// Gathers the bits of many short terms into few windows of up to eight bits. Terms in one window share one pass over
/// the shots.
/// </summary>
internal sealed class WindowCover
{
    public const int WindowBits = 8;

    private readonly Dictionary<int, List<int[]>> _windowsByBit = [];

    /// <param name="supports">Each term's bits. Those that are empty or too many for a window are passed over.</param>
    public WindowCover(IEnumerable<int[]> supports)
    {
        var open = new HashSet<int>();
        foreach (var bits in supports.Where(Fits).OrderBy(bits => bits.Min()))
        {
            if (Holding(bits) is not null)
                continue;
            if (open.Count + bits.Count(bit => !open.Contains(bit)) > WindowBits)
                Close(open);
            open.UnionWith(bits);
        }

        Close(open);
    }

    /// <summary>A window with all these bits, always as the same array; null if there is none.</summary>
    public int[]? Holding(int[] bits) =>
        Fits(bits) && _windowsByBit.TryGetValue(bits[0], out var windows)
            ? windows.Find(window => !bits.AsSpan().ContainsAnyExcept(window))
            : null;

    private static bool Fits(int[] bits) => bits.Length is > 0 and <= WindowBits;

    private void Close(HashSet<int> open)
    {
        int[] window = [.. open];
        foreach (var bit in window)
        {
            _windowsByBit.TryAdd(bit, []);
            _windowsByBit[bit].Add(window);
        }

        open.Clear();
    }
}
