namespace SpamPipeline.Core.Measurements;

/// <summary>The physical qubit behind each of the input's classical bits. A bit without one is summed over.</summary>
internal sealed class QubitMap
{
    /// <summary>Each bit's place among those that are kept.</summary>
    private readonly Dictionary<int, int> _places;

    public QubitMap(IReadOnlyList<int?> byBit)
    {
        ByBit = byBit;
        Qubits = [.. byBit.OfType<int>()];
        KeptBits = [.. Enumerable.Range(0, byBit.Count).Where(bit => byBit[bit] is not null)];
        _places = KeptBits.Index().ToDictionary(kept => kept.Item, kept => kept.Index);
    }

    public IReadOnlyList<int?> ByBit { get; }

    /// <summary>The qubits of the bits that are kept.</summary>
    public IReadOnlyList<int> Qubits { get; }

    public IReadOnlyList<int> KeptBits { get; }

    /// <summary>The number of bits in the input.</summary>
    public int Width => ByBit.Count;

    /// <summary>Whether the input may have further bits, to be skipped. A mapping does not say where it ends.</summary>
    public bool IsOpenEnded { get; init; }

    public bool SkipsBits => KeptBits.Count < Width;

    public static QubitMap Of(IEnumerable<int> qubits) => new([.. qubits.Select(qubit => (int?)qubit)]);

    /// <summary>Skips the further bits of wider counts, if it is open-ended.</summary>
    public QubitMap Covering(Counts counts) =>
        IsOpenEnded && counts.Width > Width ? new([.. ByBit, .. new int?[counts.Width - Width]]) : this;

    /// <summary>The counts of the bits that are kept.</summary>
    public Counts Keep(Counts counts)
    {
        counts.CheckWidth(Width);
        return SkipsBits ? counts.Marginal(KeptBits) : counts;
    }

    public bool Keeps(int bit) => _places.ContainsKey(bit);

    /// <summary>Where one of the input's bits lies in the counts that are kept.</summary>
    public int PlaceOf(int bit)
    {
        Require.That(
            bit < Width,
            $"There is no bit {bit}; the classical bits are 0 to {Width - 1}. Number the bits, not the qubits."
        );
        Require.That(
            Keeps(bit),
            $"qubits skips bit {bit}. Bits keep the input's numbers, so choose from {Require.List(KeptBits)}."
        );
        return _places[bit];
    }

    /// <summary>As a request writes it.</summary>
    public string ToJson() => $"[{Joined(skipped: "null")}]";

    /// <summary>As the command line writes it.</summary>
    public string ToFlag() => Joined(skipped: "_");

    private string Joined(string skipped) =>
        string.Join(',', ByBit.Select(qubit => qubit is null ? skipped : $"{qubit}"));
}
