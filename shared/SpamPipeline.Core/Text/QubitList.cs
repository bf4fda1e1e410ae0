namespace SpamPipeline.Core.Text;

/// <summary>Qubits as a flag or a query parameter lists them.</summary>
internal static class QubitList
{
    /// <summary>Reads "3,5" or "0-6,9", keeping the order.</summary>
    public static int[] Parse(string text)
    {
        var qubits = text.Trim('[', ']', ' ')
            .Split(',', StringSplitOptions.TrimEntries)
            .SelectMany(item =>
            {
                var ends = item.Split('-')
                    .Select(end => int.TryParse(end, out var qubit) && qubit < Limits.DeviceQubits ? qubit : -1)
                    .ToArray();
                Require.That(
                    ends.Length <= 2 && ends[0] >= 0 && ends[^1] >= ends[0],
                    $"{Require.Quote(text)} is not a list of qubits. Write it like 3,5 or 0-6, with numbers below {Limits.DeviceQubits}."
                );
                return Enumerable.Range(ends[0], ends[^1] - ends[0] + 1);
            })
            .Take(Limits.DeviceQubits + 1)
            .ToArray();
        Require.That(
            qubits.Length <= Limits.DeviceQubits,
            $"{Require.Quote(text)} lists more than {Limits.DeviceQubits} qubits, the limit."
        );
        return qubits;
    }
}
