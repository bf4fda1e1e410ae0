using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>IBM's description of a job.</summary>
internal sealed class IbmJobStatus(JsonElement job)
{
    private const string RanTooLongCode = "1305";

    public string Name => (State?.Field("status") ?? job.Field("status"))?.GetString()?.ToLowerInvariant() ?? "unknown";

    public bool Queued => Name == "queued";

    public bool Completed => Name == "completed";

    public bool Ended => Completed || Failed || Cancelled;

    public JsonElement? CreatedAt => job.Field("created");

    private JsonElement? State => job.Field("state");

    private bool Failed => Name == "failed";

    private bool Cancelled => Name.StartsWith("cancel", StringComparison.Ordinal);

    private string? ReasonCode => (State?.Field("reason_code") ?? State?.Field("reasonCode"))?.ToString();

    private bool RanTooLong =>
        ReasonCode == RanTooLongCode
        || $"{job.Field("status")}".Contains("too long", StringComparison.OrdinalIgnoreCase);

    /// <summary>Why a job ended without completing.</summary>
    public string Failure(string id, int costCap)
    {
        string?[] parts =
        [
            $"The job {id} {Ending(costCap)} at IBM.",
            State?.Field("reason")?.ToString(),
            State?.Field("reason_solution")?.ToString(),
            ReasonCode is null ? null : $"(reason code {ReasonCode})",
        ];
        return string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));
    }

    private string Ending(int costCap)
    {
        if (RanTooLong)
            return $"ran past its cost cap of {costCap} s";
        return Failed ? "failed" : "was cancelled";
    }
}
