using SpamPipeline.Core.Circuits;

namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Quarter turns about one axis of the equator.</summary>
/// <param name="Name">Its name in the authors' code.</param>
/// <param name="Pulses">How many.</param>
/// <param name="Phase">The axis's angle from X.</param>
/// <param name="Readout">The value that the readout protocol prepares with the same gates, if it does.</param>
internal sealed record BayesSequence(string Name, int Pulses, double Phase = 0, int? Readout = null)
{
    public static BayesSequence Identity { get; } = new("id", Pulses: 0, Readout: 0);

    public static BayesSequence X90Plus { get; } = new("x90p", Pulses: 1);

    public static BayesSequence X90Minus { get; } = new("x90m", Pulses: 1, Phase: Math.PI);

    public static BayesSequence Y90Plus { get; } = new("y90p", Pulses: 1, Phase: Math.PI / 2);

    public static BayesSequence Y90Minus { get; } = new("y90m", Pulses: 1, Phase: -Math.PI / 2);

    /// <summary>With pulse errors, X is two pulses.</summary>
    public static BayesSequence HalfTurn(BayesOptions options) =>
        options.FitsPulseErrors() ? new("x90p^2", Pulses: 2) : new("x", Pulses: 2, Readout: 1);

    /// <summary>Landa's Eqs. 12 and 39.</summary>
    public static BayesSequence[] For(BayesOptions options)
    {
        BayesSequence[] basic = [Identity, HalfTurn(options), X90Plus, X90Minus, Y90Plus, Y90Minus];
        if (!options.FitsPulseErrors())
            return basic;
        var wholeTurns = 4 * options.Repetitions;
        return [.. basic, new("x90p^4n", Pulses: wholeTurns), new("x90p^(4n+1)", Pulses: wholeTurns + 1)];
    }

    public void AddTo(CircuitBuilder circuit, int qubit) =>
        circuit.Rz(qubit, -Phase).QuarterTurns(qubit, Pulses).Rz(qubit, Phase);
}
