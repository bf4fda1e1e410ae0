namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>Quarter turns about one axis of the equator.</summary>
/// <param name="Name">Its name in the authors' code.</param>
/// <param name="Pulses">How many.</param>
/// <param name="Phase">The axis's angle from X.</param>
/// <param name="Readout">The value that the readout protocol prepares with the same gates, if it does.</param>
internal sealed record BayesSequence(string Name, int Pulses, double Phase = 0, int? Readout = null)
{
    /// <summary>Landa's Eqs. 12 and 39. With gate errors, X is two pulses.</summary>
    public static BayesSequence[] For(BayesOptions options) =>
        [
            new("id", 0, Readout: 0),
            options.Parameters == 5 ? new("x", 2, Readout: 1) : new("x90p^2", 2),
            new("x90p", 1),
            new("x90m", 1, Math.PI),
            new("y90p", 1, Math.PI / 2),
            new("y90m", 1, -Math.PI / 2),
            .. options.Parameters == 5
                ? []
                : new BayesSequence[]
                {
                    new("x90p^4n", 4 * options.Repetitions),
                    new("x90p^(4n+1)", 4 * options.Repetitions + 1),
                },
        ];
}
