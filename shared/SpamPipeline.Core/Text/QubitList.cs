namespace SpamPipeline.Core.Text;

/// <summary>Qubits as a flag or a query parameter lists them.</summary>
internal static class QubitList
{
    /// <summary>Reads "3,5" or "0-6,9", keeping the order.</summary>
    public static int[] Parse(string text) => Items(text, item => Expand(item, text));

    /// <summary>Also reads "-" or "_" as a bit that has no qubit, as in "_,_,0-2".</summary>
    public static int?[] ParseWithGaps(string text) =>
        Items<int?>(text, item => IsGap(item) ? [null] : Expand(item, text).Select(qubit => (int?)qubit));

    private static bool IsGap(string item) => item is "-" or "_" or "null" or "None";

    private static T[] Items<T>(string text, Func<string, IEnumerable<T>> expand)
    {
        var items = text.Trim('[', ']', ' ').Split(',', Limits.DeviceQubits + 2, StringSplitOptions.TrimEntries);
        var qubits = items.SelectMany(expand).Take(Limits.DeviceQubits + 1).ToArray();
        Require.That(
            qubits.Length <= Limits.DeviceQubits,
            $"{Require.Quote(text)} lists more than {Limits.DeviceQubits} qubits, the limit."
        );
        return qubits;
    }

    /// <summary>The qubits of "0-6", or of "3", which is its own first and last.</summary>
    private static IEnumerable<int> Expand(string item, string list)
    {
        var ends = item.Split('-');
        if (ends.Length <= 2 && IsQubit(ends[0], out var first) && IsQubit(ends[^1], out var last) && first <= last)
            return Enumerable.Range(first, last - first + 1);
        throw new InvalidInputException(
            $"{Require.Quote(list)} is not a list of qubits. "
                + $"Write it like 3,5 or 0-6, with numbers below {Limits.DeviceQubits}."
        );
    }

    private static bool IsQubit(string text, out int qubit) =>
        int.TryParse(text, out qubit) && qubit is >= 0 and < Limits.DeviceQubits;
}
