using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Service.Tests;

/// <summary>
/// Damages valid input in repeatable ways. SPAM_FUZZ=50 runs fifty times as many rounds, from another seed.
/// </summary>
internal sealed class Mutator(string name)
{
    private const string Placeholder = "@@";

    private static readonly int Effort = int.Parse(
        Environment.GetEnvironmentVariable("SPAM_FUZZ") ?? "1",
        CultureInfo.InvariantCulture
    );

    private static readonly string[] Numbers =
    [
        "0",
        "1",
        "2",
        "3",
        "-1",
        "-0.0",
        "0.5",
        "0.4999999",
        "0.999999",
        "5.0",
        "33",
        "65",
        "4097",
        "1e9",
        "1e12",
        "2147483647",
        "-2147483648",
        "2147483648",
        "9223372036854775807",
        "-9223372036854775808",
        "1e19",
        "1e99",
        "1e308",
        "-1e308",
        "1e999",
        "-1e999",
        "1e-12",
        "1e-300",
        "5e-324",
    ];

    private static readonly string[] Texts =
    [
        "",
        " ",
        "0",
        "1",
        "01",
        "0x",
        "0xFFFFFFFFFFFFFFFFF",
        "()",
        "Z",
        "ZZ",
        "-",
        "..",
        "\\u0000",
        "\\u001b[2J\\n",
        "\\ud800",
        "\\ud83d\\ude00",
        "٣",
        "left",
        "decimal",
        "hex",
        "binary",
        "eigenvalue",
        "dead",
        "pauli",
        "external",
        "0001-01-01T00:00:00Z",
        "0001-01-01T00:00:00+14:00",
        "9999-12-31T23:59:59.9999999Z",
        new('1', 5000),
        new string('a', 79) + "😀",
    ];

    private static readonly string[] Others =
    [
        "null",
        "true",
        "false",
        "[]",
        "{}",
        "[null]",
        "[[]]",
        "[{}]",
        "[[null]]",
        "[0]",
        "[0,0]",
        "[-1]",
        "{\"\":null}",
        "NaN",
        "Infinity",
    ];

    private readonly Random _random = Seeds.Stream(Effort, name);

    public static int Rounds(int usual) => usual * Effort;

    public T Pick<T>(IReadOnlyList<T> items) => items[_random.Next(items.Count)];

    /// <summary>An awkward value for a path or a query.</summary>
    public string Word() =>
        Pick(Pick([Numbers, Texts, Others]))
            .Replace("\\u0000", "\0", StringComparison.Ordinal)
            .Replace("\\u001b", "\e", StringComparison.Ordinal);

    /// <summary>JSON mostly has its structure changed, since few changes of bytes get past the parser.</summary>
    public byte[] Damage(string valid) =>
        valid is ['{', '"', ..] or ['[', '{' or '[' or '"', ..] && _random.Next(5) > 0
            ? Encoding.UTF8.GetBytes(Structure(valid))
            : Damage((_random.Next(10) == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(valid));

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (
            node switch
            {
                JsonObject fields => fields.Select(field => field.Value),
                JsonArray items => items.Take(4),
                _ => [],
            }
        )
            .OfType<JsonNode>()
            .SelectMany(child => Descendants(child).Prepend(child));

    private string Structure(string valid)
    {
        var (root, raw) = (JsonNode.Parse(valid)!, new List<string>());
        string Raw(string text)
        {
            raw.Add(text);
            return $"{Placeholder}{raw.Count - 1}";
        }

        for (var edits = Pick([1, 1, 1, 2, 3]); edits > 0 && Descendants(root).ToList() is [_, ..] nodes; edits--)
        {
            var node = Pick(nodes);
            switch (_random.Next(10), node.Parent)
            {
                case (0, JsonObject fields):
                    fields.Remove(node.GetPropertyName());
                    break;
                case (0, JsonArray items):
                    items.Remove(node);
                    break;
                case (1, JsonObject fields):
                    fields[Raw($"\"{Pick(Texts)}\"")] = node.DeepClone();
                    break;
                case (1, JsonArray items):
                    items.Add(node.DeepClone());
                    break;
                case (2, _):
                    node.ReplaceWith(Pick(nodes).DeepClone());
                    break;
                case (3 or 4, _):
                    node.ReplaceWith(Raw(Pick(Pick([Others, Others, Numbers]))));
                    break;
                default:
                    node.ReplaceWith(
                        Raw(
                            node.GetValueKind() switch
                            {
                                System.Text.Json.JsonValueKind.Number => Pick(Numbers),
                                System.Text.Json.JsonValueKind.String => $"\"{Pick(Texts)}\"",
                                _ => Pick(Others),
                            }
                        )
                    );
                    break;
            }
        }

        return raw.Index()
            .Aggregate(root.ToJsonString(), (text, entry) =>
                text.Replace($"\"{Placeholder}{entry.Index}\"", entry.Item, StringComparison.Ordinal)
            );
    }

    public byte[] Damage(byte[] valid)
    {
        var bytes = valid.ToList();
        for (var edits = _random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = _random.Next(bytes.Count);
            var length = Math.Min(_random.Next(1, 12), bytes.Count - at);
            switch (_random.Next(7))
            {
                case 0:
                    bytes[at] = (byte)_random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 3:
                    bytes.InsertRange(at, bytes.GetRange(at, length));
                    break;
                case 4:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(Word()));
                    break;
                default:
                    bytes.Insert(at, (byte)Pick([.. "\"'\\,;:|\t\r\n ()[]{}%#=*+-._019eEx"]));
                    break;
            }
        }

        return [.. bytes];
    }
}
