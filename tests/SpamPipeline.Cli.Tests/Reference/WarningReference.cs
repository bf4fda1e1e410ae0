using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Cli.Tests.Reference;

internal static class WarningReference
{
    private const string Introduction =
        "Each warning has one of these codes, and a message that names the cause and the remedy. "
        + "A later release may add codes.";

    public static IEnumerable<string> Lines()
    {
        var codes = Enum.GetValues<WarningCode>().OrderBy(code => code.Name(), StringComparer.Ordinal);
        return [Markdown.Paragraph(Introduction), .. Markdown.Table(["Code", "When it is given"], codes.Select(Row))];
    }

    private static string[] Row(WarningCode code) =>
        [$"`{code.Name()}`", XmlDocs.Summary(typeof(WarningCode).GetField(code.ToString())!)];
}
