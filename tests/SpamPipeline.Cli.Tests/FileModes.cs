using System.Runtime.InteropServices;

namespace SpamPipeline.Cli.Tests;

/// <summary>Makes file modes bind even root, on Linux, where each thread has its own capabilities.</summary>
internal static class FileModes
{
    private const uint CapabilityVersion3 = 0x20080522;
    private const uint OverrideModes = 1 << 1;

    /// <summary>Runs work on a thread that has given up its right to ignore modes.</summary>
    public static Task ObeyAsync(Func<Task> work) =>
        Task
            .Factory.StartNew(
                () =>
                {
                    GiveUpOverride();
                    return work();
                },
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap();

    private static void GiveUpOverride()
    {
        uint[] thisThread = [CapabilityVersion3, 0];

        // The effective, permitted and inheritable sets: their low words, then their high words.
        var sets = new uint[6];
        Assert.Equal(0, GetCapabilities(thisThread, sets));
        sets[0] &= ~OverrideModes;
        Assert.Equal(0, SetCapabilities(thisThread, sets));
    }

    [DllImport("libc", EntryPoint = "capget")]
    private static extern int GetCapabilities([In] uint[] header, [Out] uint[] sets);

    [DllImport("libc", EntryPoint = "capset")]
    private static extern int SetCapabilities([In] uint[] header, [In] uint[] sets);
}
