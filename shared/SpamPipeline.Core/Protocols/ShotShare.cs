namespace SpamPipeline.Core.Protocols;

/// <summary>How many times a group runs each of its readout and CNOT circuits.</summary>
/// <remarks>
/// A setting gets more shots by repeating its circuits. A job has one number of shots, so settings with their own
/// numbers would run in separate jobs, and any drift between those would pass for preparation error.
/// </remarks>
/// <param name="EqualStates">The readout circuits that ask for 00 and 11, which the CNOTs are compared with.</param>
/// <param name="UnequalStates">Those that ask for 01 and 10.</param>
/// <param name="OneCnot">The circuits with one CNOT.</param>
/// <param name="TwoCnots">Those with two.</param>
/// <param name="OnlyControl">The bit that controls the CNOTs, if the other direction is left out.</param>
internal sealed record ShotShare(int EqualStates, int UnequalStates, int OneCnot, int TwoCnots, int? OnlyControl = null)
{
    private const int MostCopies = 100;

    public static ShotShare Even { get; } = new(1, 1, 1, 1);

    internal int[] ControlBits => OnlyControl is { } bit ? [bit] : [0, 1];

    /// <summary>How many circuits a pair runs.</summary>
    internal int Circuits =>
        SweepSettings.Twirls * (EqualStates + UnequalStates + 2 * ControlBits.Length * (OneCnot + TwoCnots));

    public void Check()
    {
        int[] copies = [EqualStates, UnequalStates, OneCnot, TwoCnots];
        Require.That(
            copies.All(count => count is >= 1 and <= MostCopies) && OnlyControl is null or 0 or 1,
            $"A group's share must repeat each circuit 1 to {MostCopies} times, and its onlyControl be 0 or 1."
        );
    }
}
