namespace SpamPipeline.Core.Devices;

/// <summary>IBM's Heron: chains of qubits in rows, each numbered before the bridge qubits that lead below it.</summary>
internal static class HeavyHexLayout
{
    public const int QubitCount = Rows * RowLength + (Rows - 1) * BridgesPerRow;

    private const int Rows = 8;
    private const int RowLength = 16;
    private const int BridgesPerRow = 4;
    private const int BridgeSpacing = RowLength / BridgesPerRow;
    private const int RowStride = RowLength + BridgesPerRow;

    public static List<int[]> Couplings()
    {
        var couplings = new List<int[]>();
        for (var row = 0; row < Rows; row++)
        {
            couplings.AddRange(Chain(row));
            if (row < Rows - 1)
                couplings.AddRange(BridgesBelow(row));
        }

        return couplings;
    }

    private static IEnumerable<int[]> Chain(int row) =>
        Enumerable.Range(RowStride * row, RowLength - 1).Select(qubit => new[] { qubit, qubit + 1 });

    private static IEnumerable<int[]> BridgesBelow(int row)
    {
        var rowStart = RowStride * row;
        var firstColumn = int.IsEvenInteger(row) ? 3 : 1;
        for (var index = 0; index < BridgesPerRow; index++)
        {
            var above = rowStart + firstColumn + BridgeSpacing * index;
            var bridge = rowStart + RowLength + index;
            var below = above + RowStride;
            yield return [above, bridge];
            yield return [bridge, below];
        }
    }
}
