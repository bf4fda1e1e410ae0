using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>Rewrites what Python prints as JSON: single quotes, keys that are numbers or tuples, True, None, Counter(…), defaultdict(…) and NumPy's scalars.</summary>
internal static partial class PythonLiteral
{
    public static string ToJson(string text)
    {
        text = Scalar().Replace(Wrapper().Replace(text, "$1"), "$1");
        return Token()
            .Replace(text, token => token.Value switch
                {
                    ['"', ..] => token.Value,
                    ['\'', .. var inner, '\''] =>
                        $"\"{inner.Replace("\\'", "'", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"",
                    "True" => "true",
                    "False" => "false",
                    "None" => "null",
                    "(" => "[",
                    ")" => "]",
                    var key => $"\"{key}\"",
                });
    }

    [GeneratedRegex(
        @"^\s*[A-Za-z.]+\(\s*(?:<class '\w+'>,\s*)?(\{.*\})\s*\)\s*$",
        RegexOptions.Singleline | RegexOptions.NonBacktracking
    )]
    private static partial Regex Wrapper();

    [GeneratedRegex(@"\b(?:np\.[a-z0-9_]{1,12}|tensor|array)\(([^(),]{1,5000})(?:, [a-z_]{1,20}=[A-Za-z0-9]{1,12})?\)")]
    private static partial Regex Scalar();

    [GeneratedRegex(
        """
            "(?>[^"\\]+|\\.)*"?|'(?>[^'\\]+|\\.)*'|(?:\((?>[0-9, ]*)\)|(?<![\w.+-])-?(?>[0-9][0-9a-fx.]*))(?=(?>\s*):)|\b(?:True|False|None)\b|[()]
            """
    )]
    private static partial Regex Token();
}
