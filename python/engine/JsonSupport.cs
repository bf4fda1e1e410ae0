using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SpamPipeline.Engine;

/// <summary>Binds JSON ahead of time just as HTTP does, so that both read a request alike.</summary>
/// <remarks>
/// Generated code binds value types, collections and records with parameters, for which reflection would need code
/// that was never compiled. Reflection binds the other records, since generated code loses the default of an
/// init-only property that a request leaves out.
/// </remarks>
internal sealed class JsonSupport : IJsonTypeInfoResolver
{
    private readonly IJsonTypeInfoResolver _generated = GeneratedJson.Default;
    private readonly DefaultJsonTypeInfoResolver _byReflection = new();

    public JsonTypeInfo? GetTypeInfo(Type type, JsonSerializerOptions options)
    {
        var isPlainRecord = type is { IsClass: true, IsGenericType: false } && type.GetConstructor([]) is not null;
        var generated = isPlainRecord ? null : _generated.GetTypeInfo(type, options);
        return generated ?? _byReflection.GetTypeInfo(type, options);
    }
}
