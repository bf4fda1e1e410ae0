using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>
/// Rewrites what Python prints as JSON: single quotes, keys that are numbers or tuples, True, None, Counter(…),
/// defaultdict(…) and NumPy's scalars and arrays.
/// </summary>
internal static partial class PythonLiteral
{
    private const string DoubleQuoted = @"""(?>[^""\\]+|\\.)*""?";
    private const string SingleQuoted = @"'(?>[^'\\]+|\\.)*'";
    private const string Tuple = @"\((?>[0-9, ]*)\)";
    private const string Number = @"(?<![\w.+-])-?(?>[0-9][0-9a-fx.]*)";
    private const string BeforeColon = @"(?=(?>\s*):)";
    private const string UnquotedKey = $"(?:{Tuple}|{Number}){BeforeColon}";
    private const string Keyword = @"\b(?:True|False|None)\b";
    private const string Parenthesis = "[()]";
    private const string Ellipsis = @"\.\.\.(?<=[\[,]\s*\.\.\.)";

    private const string ScalarType = @"\b(?:np\.[a-z0-9_]{1,12}|tensor|array)";
    private const string NamedArgument = ", [a-z_]{1,20}=[A-Za-z0-9]{1,12}";

    public static string ToJson(string text)
    {
        var unwrapped = WrappedDictionary().Replace(text, "${dictionary}");
        var withPlainNumbers = WrappedScalar().Replace(PrintedArrays.Unwrap(unwrapped), "${value}");
        return Token().Replace(withPlainNumbers, token => Translate(token.Value));
    }

    private static string Translate(string token) =>
        token switch
        {
            ['"', ..] => token,
            ['\'', .. var content, '\''] => InDoubleQuotes(content),
            "True" => "true",
            "False" => "false",
            "None" => "null",
            "(" => "[",
            ")" => "]",
            "..." => throw new InvalidInputException(PrintedArrays.CutShort),
            _ => $"\"{token}\"",
        };

    private static string InDoubleQuotes(string content)
    {
        var unescaped = content.Replace("\\'", "'", StringComparison.Ordinal);
        var escaped = unescaped.Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    /// <summary>Such as Counter({…}), or a defaultdict with its class before the dictionary.</summary>
    [GeneratedRegex(
        @"^\s*[A-Za-z.]+\(\s*(?:<class '\w+'>,\s*)?(?<dictionary>\{.*\})\s*\)\s*$",
        RegexOptions.Singleline | RegexOptions.NonBacktracking
    )]
    private static partial Regex WrappedDictionary();

    /// <summary>Such as np.int64(5) or tensor(5, requires_grad=True).</summary>
    [GeneratedRegex(ScalarType + @"\((?<value>[^(),]{1,5000})(?:" + NamedArgument + @")?\)")]
    private static partial Regex WrappedScalar();

    [GeneratedRegex($"{DoubleQuoted}|{SingleQuoted}|{UnquotedKey}|{Keyword}|{Parenthesis}|{Ellipsis}")]
    private static partial Regex Token();
}
