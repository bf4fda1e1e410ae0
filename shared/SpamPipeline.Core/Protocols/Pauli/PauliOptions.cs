namespace SpamPipeline.Core.Protocols.Pauli;

internal sealed record PauliOptions
{
    public int[] Depths { get; init; } = [1, 20, 40, 60, 80, 100];

    /// <summary>Random circuits at each depth. A small group gets a whole number for each of its inputs.</summary>
    public int Randomizations { get; init; } = 16;

    public void Check()
    {
        Require.That(
            Depths.Length is >= 3 and <= 20
                && Depths.Distinct().Count() == Depths.Length
                && Depths.All(depth => depth is >= 0 and <= 2000),
            "pauli.depths must be 3 to 20 different depths from 0 to 2,000."
        );
        Require.That(Randomizations is >= 8 and <= 256, $"pauli.randomizations is {Randomizations}; give 8 to 256.");
        Require.That(
            (Depths.Sum() + Depths.Length) * Randomizations <= 50_000,
            "pauli.depths times pauli.randomizations comes to more than 50,000 layers, the limit."
        );
    }
}
