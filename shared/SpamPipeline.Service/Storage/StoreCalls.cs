namespace SpamPipeline.Service.Storage;

/// <summary>Overlaps calls to the store, since on Azure each is a round trip and a request has only 230 s.</summary>
internal static class StoreCalls
{
    private const int MostAtOnce = 32;

    /// <summary>After a call fails, those in flight end and no more begin.</summary>
    /// <returns>The answers, in the order of the items.</returns>
    public static async Task<List<TAnswer>> ForEachAsync<TItem, TAnswer>(
        IEnumerable<TItem> items,
        Func<TItem, Task<TAnswer>> call
    )
    {
        var answers = new List<TAnswer>();
        foreach (var together in items.Chunk(MostAtOnce))
            answers.AddRange(await Task.WhenAll(together.Select(call)));
        return answers;
    }
}
