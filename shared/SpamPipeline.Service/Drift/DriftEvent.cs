using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Drift;

/// <summary>The attributes of a CloudEvent about a device's drift.</summary>
internal sealed record DriftEvent(string Id, string Device, string Kind, string Subject, DateTimeOffset Time)
{
    public const string ContentType = "application/cloudevents+json";

    /// <summary>The event in the structured JSON format.</summary>
    public byte[] ToJson<T>(T data) =>
        Json.Write(
            new
            {
                specversion = "1.0",
                id = Id,
                source = $"/devices/{Uri.EscapeDataString(Device)}",
                type = $"spampipeline.drift.{Kind}",
                subject = Subject,
                time = Time,
                datacontenttype = "application/json",
                formatversion = Json.FormatVersion,
                data,
            }
        );
}
