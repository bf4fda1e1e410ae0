using System.Text.Json.Serialization;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Definitions;

/// <summary>A sweep's settings, and when to run it.</summary>
internal sealed record Schedule : SweepSettings
{
    /// <summary>Five fields, or six with seconds first, in UTC.</summary>
    [JsonPropertyOrder(-1)]
    public required string Cron { get; init; }

    /// <summary>Import the errors that the backend reports, and run nothing.</summary>
    public bool? Import { get; init; }
}
