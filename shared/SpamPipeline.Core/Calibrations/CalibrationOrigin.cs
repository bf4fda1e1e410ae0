namespace SpamPipeline.Core;

/// <summary>Where a calibration's fresh values came from.</summary>
public enum CalibrationOrigin
{
    /// <summary>A sweep on the simulator.</summary>
    Simulator,

    /// <summary>A sweep whose circuits the user ran.</summary>
    External,

    /// <summary>A sweep on a machine of IBM Quantum.</summary>
    Ibm,

    /// <summary>A file that names no other source.</summary>
    Import,

    /// <summary>The errors that the provider reports, fetched from it.</summary>
    Reported,
}
