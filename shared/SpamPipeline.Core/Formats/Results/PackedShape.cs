namespace SpamPipeline.Core.Formats.Results;

/// <summary>The declared shape of packed shots, checked against the limits before any of them is unpacked.</summary>
internal sealed class PackedShape
{
    private readonly int[] _sizes;

    /// <param name="sizes">The parameter axes, the shots, and the elements of a shot.</param>
    /// <param name="width">The bits of a shot.</param>
    public PackedShape(int[] sizes, int width)
    {
        _sizes = sizes;
        CheckComplete(sizes.Length >= 2 && sizes.All(size => size > 0));
        Require.That(
            width is > 0 and <= Limits.DeviceQubits,
            $"A register has {width} bits; it must have 1 to {Limits.DeviceQubits}."
        );
        var sets = sizes[..^2].Aggregate(1.0, (product, size) => product * size);
        Require.That(
            sets <= Limits.BatchCircuits && sets * Shots <= Limits.ListedShots,
            $"An array may hold {Limits.BatchCircuits:N0} parameter sets and {Limits.ListedShots:N0} shots; "
                + $"this one has more."
        );
        Sets = (int)sets;
        Width = width;
    }

    public int Sets { get; }

    public int Width { get; }

    /// <summary>The shots of each parameter set.</summary>
    public int Shots => _sizes[^2];

    public long Elements => (long)Sets * Shots * _sizes[^1];

    public void CheckComplete(bool holdsAll) =>
        Require.That(
            holdsAll,
            $"The packed shots are empty, or shorter than their shape ({Require.List(_sizes)}) says."
        );

    /// <summary>The reader counts shots through all the parameter sets.</summary>
    public RegisterShots Register(BitOrder order, ShotBytes read) =>
        new(Sets, set =>
            ShotTable.FromBytes(Width, Shots, (shot, bytes) => read((long)set * Shots + shot, bytes)) with
            {
                Order = order,
            }
        )
        {
            Axes = _sizes[..^2],
        };
}
