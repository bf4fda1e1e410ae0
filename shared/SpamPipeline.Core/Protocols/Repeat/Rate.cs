namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>The places of the model's probabilities in an array.</summary>
internal static class Rate
{
    /// <summary>Being in 1 when the first read looks, after being asked for 0 and unless it started leaked.</summary>
    public const int WrongStart0 = 0;

    /// <summary>The reverse. It holds the X gate's error too, so it is not tied to the other.</summary>
    public const int WrongStart1 = 1;

    public const int Misread0 = 2;
    public const int Misread1 = 3;
    public const int Excitation = 4;
    public const int Relaxation = 5;

    /// <summary>Starting in a state that reads 1 and that an X leaves alone.</summary>
    public const int LeakedStart = 6;

    /// <summary>A 0 is still 0 after the middle X, by that gate's error or by back-action.</summary>
    public const int Unflipped0 = 7;

    /// <summary>The same for a 1.</summary>
    public const int Unflipped1 = 8;

    /// <summary>A read gives the last outcome again, whatever the state.</summary>
    public const int Memory = 9;

    /// <summary>Memory beyond what the model allows. It varies only in a test.</summary>
    public const int ExcessMemory = 10;

    /// <summary>Going from 1 to a state that reads at random and stays. It varies only in a test.</summary>
    public const int ReadLeakage = 11;

    public const int Count = 12;

    /// <summary>Stands for a rate of zero, so that no pattern is impossible.</summary>
    public const double Least = 1e-12;

    public const double NearlyCertain = 0.999;

    /// <summary>The read after the X shows even a memory that is too weak to matter, so that much is fitted.</summary>
    private const double MostMemory = 0.02;

    /// <summary>The rates of the model, which come first.</summary>
    public static int[] OfModel { get; } = [.. Enumerable.Range(0, Memory + 1)];

    /// <summary>Those that reads with no X among them can fix.</summary>
    public static int[] OfModelWithoutFlip { get; } = OfModel[..LeakedStart];

    public static double Most(int rate) => rate == Memory ? MostMemory : NearlyCertain;

    /// <summary>About how many times in a shot the event can happen and be seen.</summary>
    public static int Chances(int rate) =>
        rate switch
        {
            Misread0 or Misread1 => ReadChain.Reads,
            Excitation or Relaxation => ReadChain.Reads / 2,
            _ => 1,
        };
}
