namespace SpamPipeline.Core.Devices.Noise;

/// <summary>Readout errors that a qubit has only in the shots that end with another qubit in 1.</summary>
internal sealed record ReadoutCrosstalk
{
    /// <summary>The qubit that suffers.</summary>
    public required int Qubit { get; init; }

    /// <summary>The qubit whose state matters. It need be neither coupled nor measured.</summary>
    public required int Source { get; init; }

    /// <summary>The probability that a bit which would have read 0 then reads 1.</summary>
    public double Readout0 { get; init; }

    /// <summary>The probability that a bit which would have read 1 then reads 0.</summary>
    public double Readout1 { get; init; }

    public void Check(Device device)
    {
        device.CheckQubit(Qubit);
        device.CheckQubit(Source);
        Require.That(Qubit != Source, $"The crosstalk on qubit {Qubit} must have another qubit as its source.");
        Require.Rate(Readout0, $"The readout0 of the crosstalk on qubit {Qubit}");
        Require.Rate(Readout1, $"The readout1 of the crosstalk on qubit {Qubit}");
    }
}
