using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Finds the fields beside the counts that a dialect does not understand.</summary>
internal static class UnusedFields
{
    /// <summary>Fields that say which job this was, and nothing of what its counts mean.</summary>
    private static readonly HashSet<string> Bookkeeping = new(
        [
            .. "id jobId taskId name circuitName label description status success message shots".Split(' '),
            .. "backend backendName backendVersion device deviceId provider target".Split(' '),
            .. "date time timestamp timeStamps createdAt endedAt timeTaken".Split(' '),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    public static bool IsBookkeeping(JsonProperty field) =>
        Bookkeeping.Contains(field.Name.Replace("_", "", StringComparison.Ordinal));

    /// <summary>One warning that names them, or none.</summary>
    public static Warning[] In(JsonElement value, params IReadOnlyCollection<string> understood)
    {
        var known = understood.ToHashSet();
        var unused = value
            .Fields()
            .Where(field => !known.Contains(field.Name) && !IsBookkeeping(field) && !field.Value.IsEmpty());
        return Named([.. unused.Select(field => field.Name)]);
    }

    public static Warning[] Named(params IReadOnlyList<string> names)
    {
        if (names.Count == 0)
            return [];
        var listed = Require.List(names.Select(Require.Quote));
        var subject = names.Count == 1 ? $"The field {listed} was" : $"The fields {listed} were";
        var message = $"{subject} not used. Check that nothing there changes the bit order, the qubits or the counts.";
        return [InputWarnings.Unused(message)];
    }
}
