using System.Collections;

namespace SpamPipeline.Engine;

/// <summary>A call's attachments. To ask for one that is missing refuses the call.</summary>
internal sealed class Attachments(ReadOnlyMemory<byte>[] contents) : IReadOnlyList<ReadOnlyMemory<byte>>
{
    public int Count => contents.Length;

    public ReadOnlyMemory<byte> this[int index]
    {
        get
        {
            RequireAtLeast(index + 1);
            return contents[index];
        }
    }

    public Attachments From(int first)
    {
        RequireAtLeast(first);
        return new Attachments(contents[first..]);
    }

    public IEnumerator<ReadOnlyMemory<byte>> GetEnumerator() => contents.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void RequireAtLeast(int count) =>
        Require.That(count <= Count, $"The operation needs at least {count} attachments, and has {Count}.");
}
