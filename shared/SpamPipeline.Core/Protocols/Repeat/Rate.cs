namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>The places of the model's probabilities in an array.</summary>
internal static class Rate
{
    /// <summary>Being in 1 when the first read looks, after being asked for 0.</summary>
    public const int WrongStart0 = 0;

    /// <summary>The reverse. It holds the X gate's error too, so it is not tied to the other.</summary>
    public const int WrongStart1 = 1;

    public const int Misread0 = 2;
    public const int Misread1 = 3;
    public const int Excitation = 4;
    public const int Relaxation = 5;

    /// <summary>A read gives the last outcome again, whatever the state. It varies only in a test.</summary>
    public const int Memory = 6;

    /// <summary>Going from 1 to a state that reads at random and stays. It varies only in a test.</summary>
    public const int Leakage = 7;

    public const int Count = 8;

    /// <summary>The rates of the model proper. They come first.</summary>
    public static int[] OfModel { get; } = [WrongStart0, WrongStart1, Misread0, Misread1, Excitation, Relaxation];

    /// <summary>About how many times in a shot the event can happen.</summary>
    public static int Chances(int rate) =>
        rate switch
        {
            WrongStart0 or WrongStart1 => 1,
            Misread0 or Misread1 => ReadChain.Reads,
            _ => ReadChain.Reads - 1,
        };
}
