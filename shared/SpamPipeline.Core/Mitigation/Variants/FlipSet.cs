namespace SpamPipeline.Core.Mitigation.Variants;

/// <summary>The sites that one variant flips. Two sets are equal if they list the same sites, in any order.</summary>
internal sealed class FlipSet(IEnumerable<int> sites) : IEquatable<FlipSet>
{
    /// <summary>The raw circuit's.</summary>
    public static FlipSet None { get; } = new([]);

    /// <summary>In rising order.</summary>
    public int[] Sites { get; } = [.. sites.Order()];

    public bool IsEmpty => Sites.Length == 0;

    public bool HasRepeats => Sites.Distinct().Count() != Sites.Length;

    public FlipSet Without(int site) => new(Sites.Where(other => other != site));

    public bool Equals(FlipSet? other) => other is not null && Sites.SequenceEqual(other.Sites);

    public override bool Equals(object? obj) => Equals(obj as FlipSet);

    public override int GetHashCode() => Sites.Aggregate(0, HashCode.Combine);
}
