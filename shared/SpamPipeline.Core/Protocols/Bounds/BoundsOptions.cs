namespace SpamPipeline.Core.Protocols.Bounds;

internal sealed record BoundsOptions
{
    /// <summary>The two numbers of CNOTs to compare. They are even, so that the cycles make the identity.</summary>
    public int[] Depths { get; init; } = [2, 16];

    /// <summary>Random circuits for each basis and depth.</summary>
    public int Randomizations { get; init; } = SweepSettings.Twirls;

    public void Check()
    {
        Require.That(
            Depths is [>= 2 and var shallow, <= 200 and var deep]
                && shallow < deep
                && shallow % 2 == 0
                && deep % 2 == 0,
            "bounds.depths must be two even numbers from 2 to 200, the smaller first."
        );
        Require.That(
            Randomizations is >= 4 and <= 64 && Randomizations % 4 == 0,
            $"bounds.randomizations is {Randomizations}; give a multiple of 4, up to 64."
        );
    }
}
