using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// A circuit's counts under each of its masks, as they were read: a list, alone or in twirls. If each mask's counts
/// hold a sweep of parameters, there is a circuit for each set.
/// </summary>
internal sealed class TwirlList() : Dialect("twirls", "a list of mask and counts")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        ListIn(value).First()?.Has("mask") == true;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var list = ListIn(value);
        var entries = Open(list, document);
        var sets = Enumerable.Range(0, entries[0].Sets.Count);
        var circuits = sets.Select(Func<Counts> (set) => () => ReadAtAnyWidth(list, entries, set, document));
        return value.IsList() ? circuits : circuits.Warned(UnusedFields.In(value, "twirls"));
    }

    private static JsonElement ListIn(JsonElement value) => value.Field("twirls") ?? value;

    private static string Place(int index) => $"Twirl {index}";

    private static List<Entry> Open(JsonElement list, ResultDocument document)
    {
        var entries = list.EnumerateArray()
            .Select((entry, index) => Require.Within(Place(index), () => OpenEntry(entry, document)))
            .ToList();
        foreach (var (index, entry) in entries.Index())
        {
            Require.That(
                entry.Sets.Count == entries[0].Sets.Count,
                $"{Place(index)} holds {entry.Sets.Count} circuits, but {Place(0)} holds {entries[0].Sets.Count}. "
                    + $"Run every mask with the same parameter sets."
            );
        }

        return entries;
    }

    private static Entry OpenEntry(JsonElement entry, ResultDocument document)
    {
        var mask = entry.Field("mask")?.AsText();
        Require.That(mask is not null, "It needs a mask as text, such as \"01\".");
        var own = document with { Format = document.Format with { Shots = null } };
        var sets = own.WithShotsOf(entry).Circuits(entry.Needed("counts")).Take(Limits.BatchCircuits + 1);
        return new Entry(mask, [.. sets.Warned(UnusedFields.In(entry, "mask", "counts", "shots"))]);
    }

    /// <summary>A fault of width carries its counts, which a caller may use. They must be those of all masks.</summary>
    private Counts ReadAtAnyWidth(JsonElement list, List<Entry> entries, int set, ResultDocument document)
    {
        try
        {
            return Read(entries, set, document.Format);
        }
        catch (InvalidInputException error) when (error.GetBaseException() is WidthMismatchException mismatch)
        {
            try
            {
                return Read(Open(list, document with { Width = mismatch.Counts.Width }), set, document.Format);
            }
            catch (InvalidInputException again)
            {
                throw new InvalidInputException(again.Message);
            }
        }
    }

    private Counts Read(List<Entry> entries, int set, CountsFormat format)
    {
        var twirls = new List<Twirl>();
        var warnings = new HashSet<Warning>();
        Counts? first = null;
        foreach (var (index, entry) in entries.Index())
        {
            var asRead = Require.Within(Place(index), entry.Sets[set]);
            twirls.Add(Require.Within(Place(index), () => Twirl.Undoing(entry.Mask, asRead)));
            warnings.UnionWith(asRead.Origin!.Warnings);
            first ??= asRead;
        }

        var origin = first!.Origin! with { Dialect = Name, Warnings = [.. warnings] };
        return Twirls.Pool(twirls, first.Style, format.Shots).ReadFrom(origin);
    }

    private sealed record Entry(string Mask, List<Func<Counts>> Sets);
}
