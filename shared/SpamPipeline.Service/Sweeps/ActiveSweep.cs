namespace SpamPipeline.Service.Sweeps;

/// <summary>An unfinished sweep, and when it was last seen to move.</summary>
internal sealed record ActiveSweep(
    string Id,
    string Device,
    DateTimeOffset Since,
    string Progress = "",
    int Resumes = 0
);
