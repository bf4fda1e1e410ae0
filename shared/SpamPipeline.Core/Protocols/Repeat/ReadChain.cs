namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>
/// The hidden Markov model of reading a qubit several times. A misread shows in one bit, and a wrong start in all.
/// </summary>
/// <remarks>A pattern has the first read in its lowest bit. The cells are the patterns after 0, then after 1.</remarks>
internal static class ReadChain
{
    /// <summary>A fourth read nearly halves the scatter of a small δ_SP, and lets the fit be tested.</summary>
    public const int Reads = 4;

    public const int Patterns = 1 << Reads;
    public const int Cells = 2 * Patterns;

    private const double LeakedReadsOne = 0.5;

    /// <summary>Each cell's probability, given its preparation.</summary>
    public static double[] Probabilities(double[] rates)
    {
        var cells = new double[Cells];
        var afterZero = new Weights(1 - rates[Rate.WrongStart0], rates[Rate.WrongStart0], Leaked: 0);
        var afterOne = new Weights(rates[Rate.WrongStart1], 1 - rates[Rate.WrongStart1], Leaked: 0);
        Follow(rates, afterZero, read: 0, pattern: 0, cells.AsSpan(0, Patterns));
        Follow(rates, afterOne, read: 0, pattern: 0, cells.AsSpan(Patterns));
        return cells;
    }

    /// <summary>The probability that the first read is not the value asked for.</summary>
    public static double FirstReadError(double[] rates, int asked)
    {
        var contrast = 1 - rates[Rate.Misread0] - rates[Rate.Misread1];
        return rates[Rate.Misread0 + asked] + contrast * rates[Rate.WrongStart0 + asked];
    }

    /// <summary>The forward algorithm, along every pattern that starts with the one so far.</summary>
    private static void Follow(double[] rates, Weights state, int read, int pattern, Span<double> cells)
    {
        var memory = read == 0 ? 0 : rates[Rate.Memory];
        var remembered = read == 0 ? 0 : memory * (pattern >> (read - 1));
        var one = new Weights(
            state.Zero * (remembered + (1 - memory) * rates[Rate.Misread0]),
            state.One * (remembered + (1 - memory) * (1 - rates[Rate.Misread1])),
            state.Leaked * (remembered + (1 - memory) * LeakedReadsOne)
        );
        var zero = new Weights(state.Zero - one.Zero, state.One - one.One, state.Leaked - one.Leaked);
        var patternWithOne = pattern | (1 << read);
        if (read == Reads - 1)
        {
            cells[pattern] = zero.Total;
            cells[patternWithOne] = one.Total;
            return;
        }

        Follow(rates, zero.AfterRead(rates), read + 1, pattern, cells);
        Follow(rates, one.AfterRead(rates), read + 1, patternWithOne, cells);
    }

    /// <summary>The probability of the pattern so far together with each state.</summary>
    private readonly record struct Weights(double Zero, double One, double Leaked)
    {
        public double Total => Zero + One + Leaked;

        public Weights AfterRead(double[] rates)
        {
            var leaking = One * rates[Rate.Leakage];
            var rising = Zero * rates[Rate.Excitation];
            var falling = (One - leaking) * rates[Rate.Relaxation];
            return new Weights(Zero - rising + falling, One - leaking + rising - falling, Leaked + leaking);
        }
    }
}
