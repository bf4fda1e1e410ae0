namespace SpamPipeline.Core.Mitigation.Mixture;

/// <summary>A number for each value of each bit.</summary>
internal sealed class BitTable(int width)
{
    private readonly double[] _entries = new double[2 * width];

    public BitTable(int width, Func<int, int, double> entry)
        : this(width)
    {
        for (var bit = 0; bit < width; bit++)
        {
            this[bit, 0] = entry(bit, 0);
            this[bit, 1] = entry(bit, 1);
        }
    }

    public int Width => width;

    public ref double this[int bit, int value] => ref _entries[2 * bit + value];
}
