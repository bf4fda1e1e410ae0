namespace SpamPipeline.Service.Storage;

internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next)
{
    /// <summary>
    /// The reply: the items under their plural name, and the cursor of the next page if there is one.
    /// </summary>
    public Dictionary<string, object> As(string name)
    {
        var reply = new Dictionary<string, object> { [name] = Items };
        if (Next is not null)
            reply["next"] = Next;
        return reply;
    }
}

/// <summary>Which page of a list is wanted.</summary>
internal sealed record Paging(int Limit = 200, string? Cursor = null);
