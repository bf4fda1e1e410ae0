using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace SpamPipeline.Engine;

/// <summary>What the machine can run. Avx2.IsSupported cannot say, since it is fixed when a library is built.</summary>
/// <remarks>On Linux, Python reads the system's own list instead, and so starts only one library.</remarks>
internal static partial class Processor
{
    private const int FeaturesLeaf = 1;
    private const int StructuredLeaf = 7;
    private const int ExtendedLeaf = unchecked((int)0x8000_0001);

    /// <summary>SSE3, SSSE3, FMA, CMPXCHG16B, SSE4.1, SSE4.2, MOVBE, POPCNT, OSXSAVE, AVX and F16C, in ECX.</summary>
    private static readonly int[] FeatureBits = [0, 9, 12, 13, 19, 20, 22, 23, 27, 28, 29];

    /// <summary>BMI1, AVX2 and BMI2, in EBX.</summary>
    private static readonly int[] StructuredBits = [3, 5, 8];

    /// <summary>LZCNT, in ECX.</summary>
    private static readonly int[] ExtendedBits = [5];

    public static bool SupportsX64V3() => X86Base.IsSupported && HasInstructions() && SystemEnablesAvx();

    private static bool HasInstructions()
    {
        var highestLeaf = X86Base.CpuId(0, 0).Eax;
        return highestLeaf >= StructuredLeaf
            && HasAll(X86Base.CpuId(FeaturesLeaf, 0).Ecx, FeatureBits)
            && HasAll(X86Base.CpuId(StructuredLeaf, 0).Ebx, StructuredBits)
            && HasAll(X86Base.CpuId(ExtendedLeaf, 0).Ecx, ExtendedBits);
    }

    private static bool HasAll(int register, int[] bits) => bits.All(bit => (register & (1 << bit)) != 0);

    /// <summary>Windows can be started with the wide registers off, which CPUID does not show.</summary>
    private static bool SystemEnablesAvx()
    {
        const int WindowsAvxFeature = 39;
        return !OperatingSystem.IsWindows() || IsProcessorFeaturePresent(WindowsAvxFeature) != 0;
    }

    [LibraryImport("kernel32")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static partial int IsProcessorFeaturePresent(int feature);
}
