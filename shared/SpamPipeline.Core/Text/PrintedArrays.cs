using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Text;

/// <summary>Rewrites NumPy's printed arrays as Python's lists.</summary>
internal static partial class PrintedArrays
{
    /// <summary>The start of a repr, as NumPy, PennyLane and JAX write it.</summary>
    public const string Call = @"\b(?:np\.|numpy\.)?(?:array|tensor|Array)\(\s*";

    public const string CutShort =
        "The print is cut short with '...', so shots are missing. "
        + "Run numpy.set_printoptions(threshold=10**9) and give it to print() again, "
        + "or save an array of shots with numpy.savetxt('shots.txt', shots).";

    private const string Argument = @",\s*[a-z_]{1,20}=(?:\([0-9, ]{0,100}\)|[^(),]{1,30})";
    private const string Quoted = "'[^']*'";
    private const string SpaceBetweenValues = @"(?<=[\w.\]'])(?>\s+)(?=[\w.\['-])";
    private const string BarePoint = @"(?<=[0-9])\.(?![0-9])";

    /// <summary>Each repr, such as array([1., 0.], dtype=float32), becomes its list.</summary>
    public static string Unwrap(string text) => Repr().Replace(text, repr => ToList(repr.Groups["list"].Value));

    /// <summary>Puts in the commas that str leaves out, and drops the point that ends a whole float.</summary>
    public static string ToList(string array) => Token().Replace(array, token => Translate(token.Value));

    private static string Translate(string token) =>
        token switch
        {
            ['\'', ..] => token,
            "." => "",
            _ => $",{token}",
        };

    [GeneratedRegex(Call + @"(?<list>\[[^()=]*\])(?:" + Argument + @")*\)")]
    private static partial Regex Repr();

    [GeneratedRegex($"{Quoted}|{SpaceBetweenValues}|{BarePoint}")]
    private static partial Regex Token();
}
