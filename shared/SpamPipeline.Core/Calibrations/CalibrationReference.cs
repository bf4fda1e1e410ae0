namespace SpamPipeline.Core;

/// <summary>Names a calibration.</summary>
/// <param name="Id">Its id, if it was published.</param>
/// <param name="MeasuredAt">When it was measured, if that is known.</param>
public sealed record CalibrationReference(string? Id, DateTimeOffset? MeasuredAt);
