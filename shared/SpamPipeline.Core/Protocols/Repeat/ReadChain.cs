using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>
/// The hidden Markov model of reading a qubit four times, with an X between the middle reads. Asked for 0, it reads
/// 0011. A misread changes one bit, a wrong start gives 1100, and a leaked start 1111.
/// </summary>
/// <remarks>A pattern has the first read in its lowest bit. The cells are the patterns after 0, then after 1.</remarks>
/// <param name="Flips">False for reads with no X among them, to which a leaked start is a wrong one.</param>
internal readonly record struct ReadChain(bool Flips)
{
    /// <summary>Two reads on each side of the X tell a misread from a state.</summary>
    public const int Reads = 4;

    public const int Patterns = 1 << Reads;
    public const int Cells = 2 * Patterns;
    public const int AllOnes = Patterns - 1;

    /// <summary>P(read 1) of a qubit that a read made leak.</summary>
    private const double LeakedReadsOne = 0.5;

    public static int ReadsBeforeFlip { get; } = Circuit.ReadsBeforeFlip(Reads);

    /// <summary>The rates that its patterns fix.</summary>
    public int[] Rates => Flips ? Rate.OfModel : Rate.OfModelWithoutFlip;

    /// <summary>
    /// The counts show whether the X acted. A saved plan may lack it, a caller's own runner may leave it out, and the
    /// gate may be broken.
    /// </summary>
    public static ReadChain Of(double[] counts) =>
        new(ShareOfOnes(counts, asked: 0, ReadsBeforeFlip) > ShareOfOnes(counts, asked: 1, ReadsBeforeFlip));

    public static double Shots(double[] counts, int asked) => PatternsOf(counts, asked).Sum();

    /// <summary>The share of the shots whose first read is not the value asked for.</summary>
    public static double ShareOfWrongFirstReads(double[] counts, int asked) =>
        Math.Abs(asked - ShareOfOnes(counts, asked, read: 0));

    /// <summary>The probability of that.</summary>
    public static double FirstReadError(double[] rates, int asked)
    {
        var contrast = 1 - rates[Rate.Misread0] - rates[Rate.Misread1];
        var unlessLeaked = rates[Rate.Misread0 + asked] + contrast * rates[Rate.WrongStart0 + asked];
        return double.Lerp(unlessLeaked, 1 - asked, rates[Rate.LeakedStart]);
    }

    /// <summary>Each cell's probability, given its preparation.</summary>
    public double[] Probabilities(double[] rates)
    {
        var cells = new double[Cells];
        FromStart(rates, chanceOfOne: rates[Rate.WrongStart0], cells.AsSpan(0, Patterns));
        FromStart(rates, chanceOfOne: 1 - rates[Rate.WrongStart1], cells.AsSpan(Patterns));
        return cells;
    }

    private static double[] PatternsOf(double[] counts, int asked) =>
        counts[(asked * Patterns)..((asked + 1) * Patterns)];

    private static double ShareOfOnes(double[] counts, int asked, int read) =>
        PatternsOf(counts, asked).Where((_, pattern) => IndexDigits.Bit(pattern, read) == 1).Sum()
        / Shots(counts, asked);

    private void FromStart(double[] rates, double chanceOfOne, Span<double> cells)
    {
        var leaked = rates[Rate.LeakedStart];
        var start = new Weights((1 - leaked) * (1 - chanceOfOne), (1 - leaked) * chanceOfOne, Leaked: 0);
        Follow(rates, start, read: 0, pattern: 0, cells);
        cells[AllOnes] += leaked;
    }

    /// <summary>The forward algorithm, along every pattern that starts with the one so far.</summary>
    private void Follow(double[] rates, Weights state, int read, int pattern, Span<double> cells)
    {
        var memory = read == 0 ? 0 : double.Lerp(rates[Rate.Memory], 1, rates[Rate.ExcessMemory]);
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

        Follow(rates, Before(read + 1, zero, rates), read + 1, pattern, cells);
        Follow(rates, Before(read + 1, one, rates), read + 1, patternWithOne, cells);
    }

    /// <summary>The step with the X has rates of its own, so that the gate's error passes for nothing else.</summary>
    private Weights Before(int read, Weights state, double[] rates) =>
        Flips && read == ReadsBeforeFlip
            ? state.Moved(rates[Rate.Unflipped0], rates[Rate.Unflipped1], rates[Rate.ReadLeakage]).Flipped
            : state.Moved(rates[Rate.Excitation], rates[Rate.Relaxation], rates[Rate.ReadLeakage]);

    /// <summary>The probability of the pattern so far together with each state.</summary>
    private readonly record struct Weights(double Zero, double One, double Leaked)
    {
        public double Total => Zero + One + Leaked;

        public Weights Flipped => new(One, Zero, Leaked);

        public Weights Moved(double up, double down, double away)
        {
            var leaking = One * away;
            var rising = Zero * up;
            var falling = (One - leaking) * down;
            return new Weights(Zero - rising + falling, One - leaking + rising - falling, Leaked + leaking);
        }
    }
}
