using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core;

/// <summary>A weighted sum of strings of I, Z, 0 and 1, written in the same order as the keys. 0 and 1 are projectors.</summary>
[JsonConverter(typeof(Converter))]
public sealed partial class Observable
{
    private readonly string? _text;

    private Observable(IEnumerable<(string Letters, double Weight)> terms, string? text)
    {
        Terms =
        [
            .. terms.Select(term =>
                (string.Concat(term.Letters.Where(c => !KeyStyle.IsSeparator(c))).ToUpperInvariant(), term.Weight)
            ),
        ];
        Require.That(Terms.Count > 0, "An observable has no terms.");
        foreach (var (letters, weight) in Terms)
        {
            Require.That(
                letters.Length > 0 && !letters.AsSpan().ContainsAnyExcept("IZ01"),
                $"The observable {Require.Quote(letters)} may hold only I, Z, 0 and 1. For X or Y, rotate the qubit before measuring and write Z."
            );
            Require.That(
                Math.Abs(weight) <= 1e100,
                $"The weight of {Require.Quote(letters)} is {weight}; it must be finite."
            );
        }

        _text = text;
    }

    internal IReadOnlyList<(string Letters, double Weight)> Terms { get; }

    /// <summary>A bound on the distance between its largest and smallest value.</summary>
    internal double Range =>
        Terms.Sum(term =>
            Math.Abs(term.Weight)
            * (
                term.Letters.Contains('Z') ? 2
                : term.Letters.AsSpan().ContainsAnyExcept('I') ? 1
                : 0
            )
        );

    /// <summary>Reads text such as <c>ZZ</c> or <c>0.5*ZZ - 2*I1</c>.</summary>
    /// <param name="text">The observable.</param>
    /// <exception cref="InvalidInputException">The text is no such sum.</exception>
    public static Observable Parse(string text)
    {
        var (terms, end) = (new List<(string, double)>(), 0);
        for (var term = Term().Match(text); term.Success; term = term.NextMatch())
        {
            var weight = term.Groups["weight"].Success
                ? double.Parse(term.Groups["weight"].ValueSpan, CultureInfo.InvariantCulture)
                : 1;
            terms.Add((term.Groups["letters"].Value, term.Groups["sign"].Value.Count('-') % 2 == 1 ? -weight : weight));
            end = term.Index + term.Length;
        }

        Require.That(
            end == text.Length && end > 0,
            $"The observable {Require.Quote(text)} cannot be read. Write it like ZZ or 0.5*ZZ - 2*I1."
        );
        return new Observable(terms, text.Trim());
    }

    /// <summary>Makes a weighted sum.</summary>
    /// <param name="terms">Each string with its weight.</param>
    /// <exception cref="InvalidInputException">A string holds another letter, or a weight is not finite.</exception>
    public static Observable Sum(IEnumerable<KeyValuePair<string, double>> terms) =>
        new(terms.Select(term => (term.Key, term.Value)), null);

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() =>
        _text
        ?? string.Concat(
            Terms.Select(
                (term, index) =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{(index == 0 ? term.Weight < 0 ? "-" : "" : term.Weight < 0 ? " - " : " + ")}{Math.Abs(term.Weight)}*{term.Letters}"
                    )
            )
        );

    [GeneratedRegex(
        @"\G(?<sign>(?>[-+ ]*))(?:(?<weight>(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)) *\*)?(?<letters>(?>[A-Za-z01_ ]+))(?=[-+]|\z)"
    )]
    private static partial Regex Term();

    /// <summary>Text, an object of weights, or Qiskit's list of [string, weight] pairs.</summary>
    private sealed class Converter : JsonConverter<Observable>
    {
        public override Observable Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var value = JsonElement.ParseValue(ref reader);
            return value.ValueKind switch
            {
                JsonValueKind.String => Parse(value.GetString()!),
                JsonValueKind.Object => Sum(value.EnumerateObject().Select(term => Weighted(term.Name, term.Value))),
                JsonValueKind.Array => Sum(
                    value
                        .EnumerateArray()
                        .Select(term =>
                            term.ValueKind == JsonValueKind.Array
                            && term.GetArrayLength() == 2
                            && term[0].ValueKind == JsonValueKind.String
                                ? Weighted(term[0].GetString()!, term[1])
                                : throw Malformed()
                        )
                ),
                _ => throw Malformed(),
            };
        }

        public override void Write(Utf8JsonWriter writer, Observable value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToString());

        private static KeyValuePair<string, double> Weighted(string letters, JsonElement weight) =>
            weight.ValueKind == JsonValueKind.Number ? new(letters, weight.GetDouble()) : throw Malformed();

        private static JsonException Malformed() =>
            new("write an observable as \"0.5*ZZ - IZ\", {\"ZZ\":0.5,\"IZ\":-1} or [[\"ZZ\",0.5],[\"IZ\",-1]].");
    }
}
