using System.Globalization;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// IQM's Qiskit adapter gives each classical bit a measurement key: its register's name, length and index, and the
/// bit's index, as in meas_3_0_2.
/// </summary>
internal static partial class IqmKeys
{
    public static bool IsQiskits(string key) => QiskitKey().IsMatch(key);

    /// <summary>For each register in order, the positions of its bits among the keys.</summary>
    public static OrderedDictionary<string, int[]> PositionsByRegister(IEnumerable<string> keys)
    {
        var registers = keys.Select((key, position) => (Parts: QiskitKey().Match(key).Groups, Position: position))
            .OrderBy(key => Number(key.Parts["register"]))
            .ThenBy(key => Number(key.Parts["bit"]))
            .GroupBy(key => key.Parts["name"].Value, key => key.Position);
        return new(registers.Select(register => KeyValuePair.Create(register.Key, register.ToArray())));
    }

    private static int Number(Group part) => int.Parse(part.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex("^(?<name>.+)_[0-9]{1,6}_(?<register>[0-9]{1,6})_(?<bit>[0-9]{1,6})$")]
    private static partial Regex QiskitKey();
}
