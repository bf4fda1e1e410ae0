using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;

namespace SpamPipeline.Core.Experiments;

/// <summary>What an experiment must know of the machine that runs it.</summary>
internal sealed record Machine
{
    /// <summary>Each qubit's mean readout error as the machine reports it, to share out the shots by.</summary>
    public IReadOnlyList<double>? ReadoutErrors { get; init; }

    /// <summary>Whether it can read a qubit several times in a shot, which measures δ_SP.</summary>
    public bool RepeatedReads { get; init; }

    /// <summary>The most qubits that one circuit of repeated reads may have, as on a simulator.</summary>
    public int? MostRepeatedTogether { get; init; }

    public long? MaxShots { get; init; }

    /// <summary>The most circuits of one job.</summary>
    public int? MaxCircuits { get; init; }

    /// <summary>Microseconds between shots.</summary>
    public double? RepetitionDelay { get; init; }

    public double? UsdPerSecond { get; init; }

    public void Check()
    {
        Require.That(
            MaxShots is null or > 0 && MaxCircuits is null or > 0 && MostRepeatedTogether is null or > 0,
            "The machine's limits must be at least 1."
        );
        Require.That(Durations.IsValid(RepetitionDelay), "repetitionDelay must be microseconds, from 0 to 1e8.");
        SweepCost.CheckPrice(UsdPerSecond);
    }
}
