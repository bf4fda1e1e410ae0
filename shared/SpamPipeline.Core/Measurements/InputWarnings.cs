using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Measurements;

/// <summary>Reasons to doubt a result that lie in how its counts were read.</summary>
internal static class InputWarnings
{
    public static Warning Ambiguous(string message) => WarningCode.AmbiguousInput.Saying(message);

    public static Warning Unused(string message) => WarningCode.UnusedInput.Saying(message);

    /// <summary>The reader's warnings, and one if the input names other physical qubits than those used.</summary>
    public static IEnumerable<Warning> OfReading(Counts counts, QubitMap? used)
    {
        if (counts.Origin is not { } origin)
            return [];
        return used is null ? origin.Warnings : origin.Warnings.Concat(OtherQubits(origin, used));
    }

    /// <summary>The same for an analysis that does not allow for twirling, and so must warn of it.</summary>
    public static IEnumerable<Warning> Of(Counts counts, QubitMap? used = null) =>
        counts.Twirls is null ? OfReading(counts, used) : OfReading(counts, used).Append(Twirls.NotAllowedFor);

    /// <summary>Those of several circuits. Each warning comes once, after the first place that gave it.</summary>
    public static IEnumerable<Warning> Of(IEnumerable<(string Place, Counts Counts)> circuits, QubitMap? used) =>
        Merged(circuits.SelectMany(circuit => Of(circuit.Counts, used).Select(warning => (circuit.Place, warning))));

    public static IEnumerable<Warning> Merged(IEnumerable<(string Place, Warning Warning)> warnings)
    {
        foreach (var places in warnings.GroupBy(each => each.Warning, each => each.Place))
        {
            var others = places.Count() - 1;
            var place = others == 0 ? places.First() : $"{places.First()} and {others} more";
            yield return places.Key with
            {
                Message = $"{place}: {places.Key.Message}",
            };
        }
    }

    private static IEnumerable<Warning> OtherQubits(CountsOrigin origin, QubitMap used)
    {
        if (origin.Qubits is not { } named || named.Count != used.Width)
            yield break;
        var namedAtKeptBits = used.KeptBits.Select(bit => named[bit]).ToList();
        if (namedAtKeptBits.SequenceEqual(used.Qubits))
            yield break;
        yield return WarningCode.OtherQubits.Saying(
            $"The errors of qubits [{Require.List(used.Qubits)}] were used, but the document says that it measured "
                + $"[{Require.List(namedAtKeptBits)}]. "
                + $"Give those as qubits, unless the calibration numbers them otherwise."
        );
    }
}
