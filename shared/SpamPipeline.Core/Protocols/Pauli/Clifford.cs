namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>The pulse in the middle of a <see cref="Clifford"/>. Its value counts quarter turns about X.</summary>
internal enum CliffordPulse
{
    None = 0,
    Sx = 1,
    X = 2,
}

/// <summary>A single-qubit Clifford: quarter turns about Z, a pulse about X, and quarter turns about Z again.</summary>
internal readonly record struct Clifford(int TurnsBefore, CliffordPulse Pulse, int TurnsAfter)
{
    public const int QuartersInTurn = 4;

    private static readonly Clifford[] All = [.. Enumerate()];

    public static Clifford Identity => new(0, CliffordPulse.None, 0);

    public static Clifford BitFlip => new(0, CliffordPulse.X, 0);

    public static Clifford Draw(Random random) => All[random.Next(All.Length)];

    /// <summary>The one Clifford that takes the axes from where they are to the goal.</summary>
    public static Clifford Between(BlochAxes start, BlochAxes goal) =>
        All.First(clifford => start.After(clifford) == goal);

    /// <summary>All 24. Seeded circuits depend on their order.</summary>
    private static IEnumerable<Clifford> Enumerate()
    {
        foreach (var pulse in Enum.GetValues<CliffordPulse>())
        {
            // A turn about Z can be moved past any pulse but √X, so only there does one before it give a new Clifford.
            var choicesBefore = pulse == CliffordPulse.Sx ? QuartersInTurn : 1;
            for (var before = 0; before < choicesBefore; before++)
            {
                for (var after = 0; after < QuartersInTurn; after++)
                    yield return new Clifford(before, pulse, after);
            }
        }
    }
}
