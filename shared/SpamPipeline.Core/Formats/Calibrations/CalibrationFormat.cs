namespace SpamPipeline.Core;

/// <summary>A form in which a calibration can be written.</summary>
public enum CalibrationFormat
{
    /// <summary>Everything.</summary>
    Json,

    /// <summary>A row for each qubit, with its errors, their standard errors and δ_SP's interval.</summary>
    Csv,

    /// <summary>The combined errors, for mthree's <c>cals_from_file</c>.</summary>
    M3,
}
