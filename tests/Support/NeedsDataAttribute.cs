using Xunit.v3;

namespace SpamPipeline.Testing;

/// <summary>Marks a test that reads the reference data. <c>dotnet test --filter Needs=Data</c> runs these.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NeedsDataAttribute : Attribute, ITraitAttribute
{
    private const string Name = "Needs";
    private const string Value = "Data";

    /// <summary>False outside a test too: in a server's handler, a fixture or a theory's data.</summary>
    public static bool IsOnCurrentTest =>
        TestContext.Current.Test?.Traits.GetValueOrDefault(Name)?.Contains(Value) == true;

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new(Name, Value)];
}
