namespace SpamPipeline.Service.Drift;

/// <summary>A new reading, with its move against the earlier ones if there are any.</summary>
/// <param name="Signal">The reading.</param>
/// <param name="Series">Its series, which ends with it.</param>
/// <param name="Move">Null for a first reading.</param>
/// <param name="Drifted">Whether the model, or for a short history the rule, calls it drift.</param>
internal sealed record Finding(Signal Signal, Series Series, Move? Move, bool Drifted)
{
    public Part Part => Signal.Part;

    public DriftParameter Parameter => Signal.Parameter;

    /// <summary>What an alert for it would cover.</summary>
    public PartKey Covers => PartKey.Of(Part, Parameter.Family);

    /// <summary>The level that it left, in the parameter's own terms.</summary>
    public double Before
    {
        get
        {
            if (Parameter.Signed)
                return Series.Usual();
            return Move?.LevelLeft ?? Signal.Value;
        }
    }

    public double After => Signal.Value;

    public double Change => After - Before;
}
