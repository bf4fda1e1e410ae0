using System.Buffers;
using System.Runtime.InteropServices;

namespace SpamPipeline.Engine;

/// <summary>A list of byte strings in native memory, as it crosses the boundary in either direction.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeBuffers(byte** starts, nint* lengths, nint count)
{
    private readonly byte** _starts = starts;
    private readonly nint* _lengths = lengths;
    private readonly nint _count = count;

    /// <summary>Copies byte strings into one block, which starts with their addresses and lengths.</summary>
    public static NativeBuffers CopyOf(IReadOnlyList<byte[]> contents)
    {
        var tableBytes = 2L * contents.Count * sizeof(nint);
        var block = (byte*)NativeMemory.Alloc((nuint)(tableBytes + contents.Sum(content => content.LongLength)));
        var buffers = new NativeBuffers((byte**)block, (nint*)block + contents.Count, contents.Count);
        var next = block + tableBytes;
        foreach (var (index, content) in contents.Index())
        {
            buffers._starts[index] = next;
            buffers._lengths[index] = content.Length;
            content.CopyTo(new Span<byte>(next, content.Length));
            next += content.Length;
        }

        return buffers;
    }

    /// <summary>The caller's bytes themselves. Nothing may keep them once the call has returned.</summary>
    public readonly ReadOnlyMemory<byte>[] AsMemory()
    {
        var buffers = new ReadOnlyMemory<byte>[_count];
        for (var index = 0; index < buffers.Length; index++)
        {
            Require.That(_lengths[index] <= Array.MaxLength, "An input is larger than 2 GB, the limit.");
            buffers[index] = new Borrowed(_starts[index], (int)_lengths[index]).Memory;
        }

        return buffers;
    }

    public void Free()
    {
        NativeMemory.Free(_starts);
        this = default;
    }

    private sealed class Borrowed(byte* start, int length) : MemoryManager<byte>
    {
        public override Span<byte> GetSpan() => new(start, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

        public override void Unpin() { }

        protected override void Dispose(bool disposing) { }
    }
}
