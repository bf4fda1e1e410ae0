using SpamPipeline.Core.Text;

namespace SpamPipeline.Engine;

/// <summary>Gives a reply as JSON, followed by any attachments.</summary>
internal delegate IReadOnlyList<byte[]> Operation(Call call);

/// <summary>What Python asks of one operation.</summary>
/// <param name="Request">JSON.</param>
/// <param name="Attachments">What is too large or too slow for JSON, such as a file's content.</param>
internal sealed record Call(ReadOnlyMemory<byte> Request, Attachments Attachments)
{
    public static IReadOnlyList<byte[]> Reply<T>(T value) => [Json.Write(value)];

    public T Read<T>() => Json.Read<T>(Request);
}
