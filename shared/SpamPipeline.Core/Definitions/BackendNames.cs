namespace SpamPipeline.Core.Definitions;

/// <summary>What a device's definition can give as its backend.</summary>
internal static class BackendNames
{
    public const string Simulator = "simulator";
    public const string External = "external";
    public const string Ibm = "ibm";
}
