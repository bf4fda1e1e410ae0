namespace SpamPipeline.Core.Calibrations;

/// <summary>Results under their protocols' names.</summary>
internal static class ByProtocol
{
    /// <summary>A copy with one result replaced, or removed for null. It is sorted, and null if it is empty.</summary>
    public static IReadOnlyDictionary<string, T>? With<T>(
        IReadOnlyDictionary<string, T>? results,
        string protocol,
        T? result
    )
        where T : class
    {
        var changed = new SortedDictionary<string, T>(results?.ToDictionary() ?? [], StringComparer.Ordinal);
        if (result is null)
            changed.Remove(protocol);
        else
            changed[protocol] = result;
        return changed.Count == 0 ? null : changed;
    }
}
