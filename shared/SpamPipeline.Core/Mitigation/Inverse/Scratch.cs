using System.Buffers;

namespace SpamPipeline.Core.Mitigation.Inverse;

/// <summary>
/// One thread's working arrays, borrowed from the shared pool. New ones for each search would cost it a third more, in
/// page faults and collections.
/// </summary>
internal sealed class Scratch<T>
{
    /// <summary>Longer arrays are not pooled, so that one large search leaves no memory held.</summary>
    private const int MostPooled = 1 << 18;

    private readonly List<T[]> _borrowed = [];

    /// <summary>An array of at least this length, with any content.</summary>
    public T[] Take(int length)
    {
        if (length > MostPooled)
            return GC.AllocateUninitializedArray<T>(length);
        _borrowed.Add(ArrayPool<T>.Shared.Rent(length));
        return _borrowed[^1];
    }

    /// <summary>Gives every array back. If a failure skips this, they are collected as usual.</summary>
    public void Release()
    {
        foreach (var array in _borrowed)
            ArrayPool<T>.Shared.Return(array);
        _borrowed.Clear();
    }
}
