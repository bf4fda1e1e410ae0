using System.Text;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Messaging;

/// <summary>Tells a stage to work on a sweep. It carries ids only.</summary>
/// <param name="SweepId">The sweep.</param>
/// <param name="Revision">How often the sweep had been refitted.</param>
/// <param name="Chain">
/// Differs each time the sweep is pushed from outside, so that duplicate detection lets its messages through again.
/// </param>
/// <param name="Index">The group's place in the plan, or the number of the poll.</param>
internal sealed record StageMessage(string SweepId, int Revision = 0, string Chain = "0", int Index = 0)
{
    public static StageMessage Read(string body) => Documents.Decode<StageMessage>(Encoding.UTF8.GetBytes(body));

    public static string NewChain() => Guid.NewGuid().ToString("N");

    /// <summary>
    /// The message that this one leads to. Its id depends on this one's content alone, so a repeat can be dropped.
    /// </summary>
    public Envelope To(string queue, int index = 0, DateTimeOffset? notBefore = null)
    {
        var id = FormattableString.Invariant($"{SweepId}.{Revision}.{Chain}.{index}");
        var body = Encoding.UTF8.GetString(Documents.Encode(this with { Index = index }, Json.FormatVersion));
        return new Envelope(queue, id, Subject: SweepId, body, notBefore);
    }

    public Envelope[] ToEach(string queue, int groups) =>
        [.. Enumerable.Range(0, groups).Select(group => To(queue, group))];
}
