using SpamPipeline.Core.Text;

namespace SpamPipeline.Engine;

/// <summary>All that Python can ask of the engine.</summary>
internal static class Operations
{
    private static readonly Dictionary<string, Operation> ByName = new()
    {
        ["openMitigator"] = Mitigators.Open,
        ["closeMitigator"] = Mitigators.Close,
    };

    static Operations() => JsonTypes.Resolver = new JsonSupport();

    public static Operation Find(string name) =>
        ByName.GetValueOrDefault(name)
        ?? throw new InvalidInputException($"There is no operation {Require.Quote(name)}.");
}
