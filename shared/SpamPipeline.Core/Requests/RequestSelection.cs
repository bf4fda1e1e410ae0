using System.Globalization;
using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Requests;

/// <summary>Reads a request's postselect and conserve, each from its JSON or from the text that a user types.</summary>
internal static class RequestSelection
{
    private const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;

    /// <summary>Reads <c>{"0":1,"3":0}</c> or "0=1, 3=0".</summary>
    public static IReadOnlyDictionary<int, int>? Postselect(JsonElement? given)
    {
        if (given is not { } value)
            return null;
        if (value.ValueKind != JsonValueKind.String)
            return Require.Within("postselect", () => Json.Read<Dictionary<int, int>>(value));
        var entries = value
            .GetString()!
            .Split([',', ';'], Tidy)
            .Select(entry => Equation(entry, "postselect", "0=1, 3=0"));
        var values = entries.SelectMany(entry => entry.Bits.Select(bit => (bit, entry.Ones))).Distinct().ToList();
        Require.That(values.DistinctBy(each => each.bit).Count() == values.Count, "postselect gives a bit two values.");
        return values.ToDictionary();
    }

    /// <summary>Reads <c>[{"bits":[0,1,2,3],"ones":2}]</c> or "0-3=2; 4,6=1".</summary>
    public static IReadOnlyList<ConservedOnes> Conserve(JsonElement? given) =>
        given switch
        {
            null => [],
            { ValueKind: JsonValueKind.String } text =>
            [
                .. text.GetString()!.Split(';', Tidy).Select(entry => Equation(entry, "conserve", "0-3=2; 4,6=1")),
            ],
            { ValueKind: JsonValueKind.Object } one =>
            [
                Require.Within("conserve", () => Json.Read<ConservedOnes>(one)),
            ],
            { } list => Require.Within("conserve", () => Json.Read<ConservedOnes[]>(list)),
        };

    private static ConservedOnes Equation(string entry, string field, string example)
    {
        var sides = entry.Split('=', StringSplitOptions.TrimEntries);
        var isNumber = int.TryParse(sides[^1], NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        Require.That(sides.Length == 2 && isNumber, $"{field} has {Require.Quote(entry)}; write it like {example}.");
        return new ConservedOnes(Require.Within(field, () => QubitList.Parse(sides[0])), number);
    }
}
