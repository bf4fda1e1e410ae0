using System.Reflection;
using System.Xml.Linq;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Cli.Tests.Reference;

/// <summary>The summaries that the compiler wrote beside the library and the service, as Markdown.</summary>
internal static class XmlDocs
{
    public static readonly Assembly[] Assemblies = [typeof(WarningCode).Assembly, typeof(RefusedException).Assembly];

    private static readonly ILookup<string, XElement> Members = Assemblies
        .SelectMany(assembly => XDocument.Load(Path.ChangeExtension(assembly.Location, "xml")).Descendants("member"))
        .ToLookup(member => member.Attribute("name")!.Value["T:".Length..]);

    public static string Summary(MemberInfo member)
    {
        var name = member is Type type ? type.FullName : $"{member.DeclaringType!.FullName}.{member.Name}";
        var nodes = Members[name!.Replace('+', '.')].Elements("summary").Take(1).Nodes();
        var words = string.Concat(nodes.Select(Text)).Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return string.Join(' ', words);
    }

    private static string Text(XNode node) =>
        node switch
        {
            XText text => text.Value,
            XElement { FirstAttribute: { } reference } => $"`{reference.Value.Split('(')[0].Split('.')[^1]}`",
            XElement code => $"`{code.Value}`",
            _ => "",
        };
}
