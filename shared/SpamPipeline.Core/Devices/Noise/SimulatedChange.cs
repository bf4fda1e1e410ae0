namespace SpamPipeline.Core.Devices.Noise;

/// <summary>
/// From some time on, multiplies some qubits' readout errors, or their preparation error, at once and day by day.
/// </summary>
internal sealed record SimulatedChange
{
    private const double LargestFactor = 1e6;

    /// <summary>All, if absent.</summary>
    public int[]? Qubits { get; init; }

    public required DateTimeOffset At { get; init; }

    public double Factor { get; init; } = 1;

    public double FactorPerDay { get; init; } = 1;

    /// <summary>True multiplies δ_SP in place of the readout errors.</summary>
    public bool Preparation { get; init; }

    public bool Affects(int qubit, DateTimeOffset time) => time >= At && (Qubits is null || Qubits.Contains(qubit));

    public double LogFactor(DateTimeOffset time) => Math.Log(Factor) + (time - At).TotalDays * Math.Log(FactorPerDay);

    public void Check(Device device)
    {
        Require.That(
            Factor is > 0 and <= LargestFactor && FactorPerDay is > 0 and <= LargestFactor,
            "A simulated change's factor and factorPerDay must be above 0 and at most 1e6."
        );
        Array.ForEach(Qubits ?? [], device.CheckQubit);
    }
}
