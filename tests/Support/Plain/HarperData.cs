using System.Globalization;

namespace SpamPipeline.Testing;

/// <summary>Harper, Flammia and Wallman's 14-qubit decays on ibmq_16_melbourne.</summary>
internal static class HarperData
{
    private static readonly int[] Depths = [1, 5, 10, 15, 20, 30, 45, 60, 75, 90, 105];

    public static double[][] Rows(string path, int count) =>
        [
            .. File.ReadLines(path)
                .Take(count)
                .Select(line =>
                    line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
                ),
        ];

    public static List<(int Depth, Dictionary<string, double> Counts)> Decays(string path) =>
        [
            .. Depths.Zip(Rows(path, Depths.Length), (depth, row) =>
                (
                    depth,
                    row.Index()
                        .Where(cell => cell.Item > 0)
                        .ToDictionary(cell => Convert.ToString(cell.Index, 2).PadLeft(14, '0'), cell => cell.Item)
                )
            ),
        ];
}
