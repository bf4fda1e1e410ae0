namespace SpamPipeline.Core.Protocols.Pauli;

internal sealed record PauliOptions
{
    private const int MostDepths = 20;
    private const int LargestDepth = 2000;
    private const int LeastRandomizations = 8;
    private const int MostRandomizations = 256;
    private const int MostLayers = 50_000;

    /// <summary>The numbers of layers; by default 1, 20, 40, 60, 80 and 100. The shots are for each depth.</summary>
    public int[] Depths { get; init; } = [1, 20, 40, 60, 80, 100];

    /// <summary>Random circuits at each depth. A small group gets a whole number for each of its inputs.</summary>
    public int Randomizations { get; init; } = 16;

    /// <summary>A sweep's options, or the defaults if it gives none.</summary>
    public static PauliOptions Of(SweepSettings settings) => settings.Pauli ?? new PauliOptions();

    /// <summary>Whether a sweep can have these depths.</summary>
    public static bool AreDepths(int[] depths) =>
        depths.Length is >= DecayFit.LeastDepths and <= MostDepths
        && depths.Distinct().Count() == depths.Length
        && depths.All(depth => depth is >= 0 and <= LargestDepth);

    public void Check()
    {
        Require.That(
            AreDepths(Depths),
            $"pauli.depths must be {DecayFit.LeastDepths} to {MostDepths} different depths from 0 to {LargestDepth:N0}."
        );
        Require.That(
            Randomizations is >= LeastRandomizations and <= MostRandomizations,
            $"pauli.randomizations is {Randomizations}; give {LeastRandomizations} to {MostRandomizations}."
        );

        // Each circuit ends with one more layer, which undoes the others.
        var layers = Depths.Sum(depth => depth + 1) * Randomizations;
        Require.That(
            layers <= MostLayers,
            $"pauli.depths times pauli.randomizations comes to more than {MostLayers:N0} layers, the limit."
        );
    }
}
