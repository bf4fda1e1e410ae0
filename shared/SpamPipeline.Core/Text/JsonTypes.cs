using System.Text.Json.Serialization.Metadata;

namespace SpamPipeline.Core.Text;

/// <summary>Where <see cref="Json"/> learns how to bind a type.</summary>
internal static class JsonTypes
{
    /// <summary>A host that is compiled ahead of time sets its own, before any JSON is read or written.</summary>
    public static IJsonTypeInfoResolver Resolver { get; set; } = new DefaultJsonTypeInfoResolver();
}
