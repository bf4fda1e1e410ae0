using System.Globalization;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Qubits as files name them.</summary>
internal static partial class QubitName
{
    public static bool IsIqms(string name) => name.StartsWith("QB", StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads 3, 3.0, 3,0, Q3, QB3, $3, q[3] or qubit 3.</summary>
    public static int Number(string name)
    {
        var digits = Label().Match(name).Groups["number"].Value.Replace(',', '.');
        var isNumber = double.TryParse(
            digits,
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out var qubit
        );
        Require.That(
            isNumber && double.IsInteger(qubit) && qubit < int.MaxValue,
            $"{Require.Quote(name)} is not a qubit's number; write it as 3, Q3 or QB3."
        );
        return (int)qubit;
    }

    [GeneratedRegex(@"^(qubit|qb|q|\$)?[ _]?[\[(]?(?<number>[0-9.,]+)[\])]?$", RegexOptions.IgnoreCase)]
    private static partial Regex Label();
}
