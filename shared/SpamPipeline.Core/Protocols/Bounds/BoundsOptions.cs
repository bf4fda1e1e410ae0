namespace SpamPipeline.Core.Protocols.Bounds;

internal sealed record BoundsOptions
{
    /// <summary>The random circuits take each of a pair's ideal outcomes in turn.</summary>
    internal const int IdealOutcomes = 4;

    private const int LeastDepth = 2;
    private const int MostDepth = 200;
    private const int MostRandomizations = 64;

    /// <summary>
    /// The two numbers of CNOTs to compare. They are even, so that the cycles make the identity. The default is 2 and
    /// 16. Use greater depths for very good gates; a signal that is lost in noise counts as wholly decayed.
    /// </summary>
    public int[] Depths { get; init; } = [2, 16];

    /// <summary>Random circuits for each basis and depth.</summary>
    public int Randomizations { get; init; } = SweepSettings.Twirls;

    public void Check()
    {
        Require.That(
            Depths is [var shallow, var deep] && IsDepth(shallow) && IsDepth(deep) && shallow < deep,
            $"bounds.depths must be two even numbers from {LeastDepth} to {MostDepth}, the smaller first."
        );
        Require.That(
            Randomizations is >= IdealOutcomes and <= MostRandomizations && Randomizations % IdealOutcomes == 0,
            $"bounds.randomizations is {Randomizations}; "
                + $"give a multiple of {IdealOutcomes}, up to {MostRandomizations}."
        );
    }

    private static bool IsDepth(int cnots) => cnots is >= LeastDepth and <= MostDepth && int.IsEvenInteger(cnots);
}
