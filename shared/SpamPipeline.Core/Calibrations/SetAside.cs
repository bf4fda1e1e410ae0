namespace SpamPipeline.Core.Calibrations;

/// <summary>A part of a calibration that a newer measurement of the combined errors can contradict.</summary>
internal enum CarriedPart
{
    Preparation,
    Detector,
    GroupDetector,
    Cluster,
}

/// <summary>Says that a carried value was contradicted, and is no longer used.</summary>
/// <param name="Parameter">What it was.</param>
/// <param name="MeasuredAt">When it had been measured.</param>
internal sealed record SetAside(CarriedPart Parameter, DateTimeOffset? MeasuredAt = null);
