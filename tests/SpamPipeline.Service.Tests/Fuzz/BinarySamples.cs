using System.Text;
using static SpamPipeline.Testing.SavedFiles;

namespace SpamPipeline.Service.Tests;

/// <summary>Valid archives and arrays, to be damaged.</summary>
internal static class BinarySamples
{
    private static readonly byte[] Shots = Npy("<i2", "2, 2", [1, 0, 0, 0, 1, 0, 1, 0], isFortran: true);
    private static readonly byte[] Matrix = Npy("<f8", "2, 2", Doubles(0.9, 0.2, 0.1, 0.8));

    public static byte[][] Counts =>
        [
            Shots,
            Npy("<c16", "2, 2, 2", Doubles(1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0)),
            Npy("<U2", "3,", Encoding.UTF32.GetBytes("011101")),
            Npy("<f8", "4,", Doubles(40, 3, 0, 57)),
            Gzip(Shots),
            Zip(("count.npy", Npy("|u1", "2,", [2, 1])), ("key.npy", Npy("|S2", "2,", [.. "0111"u8]))),
            Zip(("j-result.json", [.. """{"01":5}"""u8]), ("j-info.json", [.. "{}"u8])),
        ];

    public static byte[][] Calibrations =>
        [
            Matrix,
            Npy("<f8", "1, 2, 2", Doubles(0.9, 0.2, 0.1, 0.8)),
            Zip(("matrix.npy", Matrix), ("shots.npy", Npy("|u1", "", [200]))),
            Gzip([.. "qubit,spam0,spam1\n0,0.1,0.2\n"u8]),
        ];
}
