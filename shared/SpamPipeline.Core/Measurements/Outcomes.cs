namespace SpamPipeline.Core.Measurements;

/// <summary>Distinct packed outcomes, each with a weight of either sign. The arrays are never changed.</summary>
internal sealed record Outcomes(int Width, ulong[] Packed, double[] Weights)
{
    public int Words => Bits.Words(Width);

    public int Count => Weights.Length;

    public ReadOnlySpan<ulong> this[int index] => Packed.AsSpan(index * Words, Words);

    /// <summary>Keeps the given bits, in that order, and sums over the rest.</summary>
    public Outcomes Select(IReadOnlyList<int> bits)
    {
        var table = new OutcomeTable(bits.Count);
        Span<ulong> kept = stackalloc ulong[table.Words];
        for (var i = 0; i < Count; i++)
        {
            kept.Clear();
            var outcome = this[i];
            for (var k = 0; k < bits.Count; k++)
                Bits.Set(kept, k, Bits.Get(outcome, bits[k]));
            table.Add(kept, Weights[i]);
        }

        return table.ToOutcomes();
    }

    /// <summary>The weight of every outcome, by its value. For narrow outcomes only.</summary>
    public double[] ToDense()
    {
        var dense = new double[1 << Width];
        for (var i = 0; i < Count; i++)
            dense[Packed[i]] = Weights[i];
        return dense;
    }

    public Outcomes Over(double total) => this with { Weights = Array.ConvertAll(Weights, each => each / total) };

    public Outcomes WithoutZeros()
    {
        if (Array.IndexOf(Weights, 0) < 0)
            return this;
        var table = new OutcomeTable(Width);
        for (var i = 0; i < Count; i++)
        {
            if (Weights[i] != 0)
                table.Add(this[i], Weights[i]);
        }

        return table.ToOutcomes();
    }
}
