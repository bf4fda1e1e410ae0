namespace SpamPipeline.Core.Mitigation.Flips;

/// <summary>The qubits that one circuit flips. Two sets are equal if they list the same qubits, in any order.</summary>
internal sealed class FlipSet(IEnumerable<int> qubits) : IEquatable<FlipSet>
{
    /// <summary>The raw circuit's.</summary>
    public static FlipSet None { get; } = new([]);

    /// <summary>In rising order.</summary>
    public int[] Qubits { get; } = [.. qubits.Order()];

    public bool HasRepeats => Qubits.Distinct().Count() != Qubits.Length;

    public FlipSet Without(int qubit) => new(Qubits.Where(other => other != qubit));

    public bool Equals(FlipSet? other) => other is not null && Qubits.SequenceEqual(other.Qubits);

    public override bool Equals(object? obj) => Equals(obj as FlipSet);

    public override int GetHashCode() => Qubits.Aggregate(0, HashCode.Combine);
}
