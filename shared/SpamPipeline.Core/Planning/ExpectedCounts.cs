using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Protocols.Readout;

namespace SpamPipeline.Core.Planning;

/// <summary>A device-wide circuit's counts, beside what a perfect device would read into each bit.</summary>
internal sealed record ExpectedCounts(string Setting, IReadOnlyList<int> Qubits, int[] IdealBits, Counts Counts)
{
    /// <summary>A bit clearly reads a value if at least this share of the shots does.</summary>
    private const double ClearShare = 0.75;

    /// <summary>The same for circuits that measure the same qubits into the same bits.</summary>
    public string Layout { get; } = string.Join(',', Qubits);

    public double[] SharesOfOnes { get; } = SharesIn(Counts);

    public bool IsReadout => Setting == ReadoutProtocol.Setting;

    /// <summary>Stored counts have no origin, and were judged when they arrived.</summary>
    public bool IsOrderFixed => Counts.Origin?.IsOrderFixed ?? true;

    public IEnumerable<int> TellingBits => Enumerable.Range(0, IdealBits.Length).Where(Tells);

    /// <summary>Whether a bit tells the orders apart: its mirror image is asked for another value.</summary>
    public bool Tells(int bit) => IdealBits[bit] != IdealBits[^(bit + 1)];

    /// <summary>The same for a qubit's reads that should agree, which are evidence only once.</summary>
    public (int Qubit, int Ideal) Witness(int bit) => (Qubits[bit], IdealBits[bit]);

    public int? ClearValue(int bit) =>
        SharesOfOnes[bit] switch
        {
            >= ClearShare => 1,
            <= 1 - ClearShare => 0,
            _ => null,
        };

    public bool Contradicts(int bit) => ClearValue(bit) == 1 - IdealBits[bit];

    private static double[] SharesIn(Counts counts)
    {
        var outcomes = counts.Outcomes;
        var shares = new double[counts.Width];
        for (var index = 0; index < outcomes.Count; index++)
        {
            var outcome = outcomes[index];
            var share = outcomes.Weights[index] / counts.Shots;
            for (var bit = 0; bit < shares.Length; bit++)
                shares[bit] += share * Bits.Get(outcome, bit);
        }

        return shares;
    }
}
