namespace SpamPipeline.Core.Devices.Noise;

/// <summary>Errors that a qubit has only while another is driven or measured in the same circuit.</summary>
internal sealed record Disturbance
{
    /// <summary>The qubit that suffers.</summary>
    public required int Qubit { get; init; }

    /// <summary>The qubit that disturbs it.</summary>
    public required int Source { get; init; }

    /// <summary>The probability that its bit is flipped, if the source is measured too.</summary>
    public double Readout { get; init; }

    /// <summary>The fraction by which each pulse on the source shrinks its Bloch vector, as it is read.</summary>
    public double Drive { get; init; }

    /// <summary>Both errors come last in the circuit, so they are a change of the detector.</summary>
    public QubitNoise Apply(QubitNoise noise, int sourcePulses, bool sourceIsMeasured)
    {
        var flip = sourceIsMeasured ? Readout : 0;
        var kept = Math.Pow(1 - Drive, sourcePulses);
        var lostContrast = (1 - kept) * (1 - noise.Readout0 - noise.Readout1);
        double Disturbed(double error) => flip + (1 - 2 * flip) * (error + lostContrast / 2);
        return noise with
        {
            Readout0 = Disturbed(noise.Readout0),
            Readout1 = Disturbed(noise.Readout1),
            PiX = noise.PiX * kept * (1 - 2 * flip),
            PiY = noise.PiY * kept * (1 - 2 * flip),
        };
    }

    public void Check(Device device)
    {
        device.CheckQubit(Qubit);
        device.CheckQubit(Source);
        Require.That(Qubit != Source, $"The disturbance of qubit {Qubit} must have another qubit as its source.");
        Require.Rate(Readout, $"The readout disturbance of qubit {Qubit}");
        Require.Rate(Drive, $"The drive disturbance of qubit {Qubit}");
    }
}
