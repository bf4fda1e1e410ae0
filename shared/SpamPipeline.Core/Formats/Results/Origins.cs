using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Adds what a layer of a document knows to the origin of the counts inside it.</summary>
internal static class Origins
{
    public static IEnumerable<Func<Counts>> Change(
        this IEnumerable<Func<Counts>> circuits,
        Func<Counts, Counts> change
    ) => circuits.Select(Func<Counts> (read) => () => change(read()));

    public static IEnumerable<Func<Counts>> Warned(this IEnumerable<Func<Counts>> circuits, Warning[] warnings) =>
        circuits.Change(counts => counts.Warned(warnings));

    public static Counts Warned(this Counts counts, params Warning[] warnings) =>
        counts.ReadFrom(counts.Origin! with { Warnings = [.. counts.Origin.Warnings.Union(warnings)] });

    public static Counts Named(this Counts counts, string? name) =>
        counts.ReadFrom(counts.Origin! with { Name = name ?? counts.Origin.Name });

    public static Counts InFixedOrder(this Counts counts) =>
        counts.ReadFrom(counts.Origin! with { IsOrderFixed = true });

    /// <summary>In a shape that holds probabilities, a lone 1 is a certain outcome and not one shot.</summary>
    public static Counts FromProbabilities(this Counts counts, CountsFormat format)
    {
        Require.That(counts.Shots > 1 || format.Shots is not null, Counts.ShotsNeeded);
        return counts;
    }

    /// <summary>Says that a bit order was assumed, unless the caller gave one or a single bit makes it moot.</summary>
    public static Counts WithAssumedOrder(this Counts counts, CountsFormat format, string message) =>
        format.BitOrder is null && counts.Width > 1 ? counts.Warned(InputWarnings.Ambiguous(message)) : counts;

    /// <summary>Numbers of qubits that may be the circuit's own. They matter if the caller lists no qubits.</summary>
    public static Counts Labelled(this Counts counts, int[] labels, string field, ResultDocument document)
    {
        if (labels.Length != counts.Width)
            return counts.Warned(UnusedFields.Named(field));
        var labelled = counts.ReadFrom(counts.Origin! with { Labels = labels, LabelsField = field });
        if (document.Width is not null)
            return labelled;
        var message =
            $"{field} is [{Require.List(labels)}], but these may be the circuit's own numbers, which a compiler "
            + "can move to other qubits. Give qubits: the physical qubit measured into each bit.";
        return labelled.Warned(InputWarnings.Ambiguous(message));
    }
}
