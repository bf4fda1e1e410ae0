using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Mitigation.Observables;

/// <summary>Reads and writes an observable's terms as text, such as <c>0.5*ZZ - 2*I1</c>.</summary>
internal static partial class ObservableText
{
    // A group written (?>…) never gives back what it has matched, which keeps the time linear in the text.
    private const string AfterLastTerm = @"\G";
    private const string Signs = "(?<sign>(?>[-+ ]*))";
    private const string Number = @"(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)";
    private const string OptionalWeight = $@"(?:(?<weight>{Number}) *\*)?";
    private const string BitNumber = @"\[(?>[0-9, ]*)\](?:(?> *)\*)?";
    private const string Letters = $"(?<letters>(?>(?:[A-Za-z01_ ]+|{BitNumber})+))";
    private const string BeforeSignOrEnd = @"(?=[-+]|\z)";

    public static List<(string Letters, double Weight)> Read(string text)
    {
        var terms = new List<(string Letters, double Weight)>();
        var end = 0;
        for (var term = Term().Match(text); term.Success; term = term.NextMatch())
        {
            Require.That(
                terms.Count < Limits.ObservableTerms,
                $"An observable has more than {Limits.ObservableTerms} terms, the limit."
            );
            terms.Add((term.Groups["letters"].Value, SignedWeight(term)));
            end = term.Index + term.Length;
        }

        Require.That(
            end == text.Length && end > 0,
            $"The observable {Require.Quote(text)} cannot be read. "
                + $"Write it like ZZ or 0.5*ZZ - 2*I1, or by classical bit like Z[0] Z[5]."
        );
        return terms;
    }

    public static string Write(IEnumerable<(string Letters, double Weight)> terms)
    {
        var text = new StringBuilder();
        foreach (var (letters, weight) in terms)
        {
            if (text.Length > 0)
                text.Append(weight < 0 ? " - " : " + ");
            else if (weight < 0)
                text.Append('-');
            text.Append(CultureInfo.InvariantCulture, $"{Math.Abs(weight)}*{letters}");
        }

        return text.ToString();
    }

    private static double SignedWeight(Match term)
    {
        var weight = term.Groups["weight"];
        var size = weight.Success ? double.Parse(weight.ValueSpan, CultureInfo.InvariantCulture) : 1;
        var minuses = term.Groups["sign"].Value.Count('-');
        return int.IsOddInteger(minuses) ? -size : size;
    }

    [GeneratedRegex(AfterLastTerm + Signs + OptionalWeight + Letters + BeforeSignOrEnd)]
    private static partial Regex Term();
}
