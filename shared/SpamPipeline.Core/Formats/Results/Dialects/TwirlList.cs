using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>One circuit's counts under each of its masks, as they were read: a list, alone or in twirls.</summary>
internal sealed class TwirlList() : Dialect("twirls", "a list of mask and counts")
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        ListIn(value).First()?.Has("mask") == true;

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        IEnumerable<Func<Counts>> circuit = [() => ReadAtAnyWidth(ListIn(value), document)];
        return value.IsList() ? circuit : circuit.Warned(UnusedFields.In(value, "twirls"));
    }

    private static JsonElement ListIn(JsonElement value) => value.Field("twirls") ?? value;

    private static (string Mask, Counts AsRead) ReadEntry(JsonElement entry, ResultDocument document)
    {
        var mask = entry.Field("mask")?.AsText();
        Require.That(mask is not null, "It needs a mask as text, such as \"01\".");
        var own = document with { Format = document.Format with { Shots = null } };
        var circuits = own.WithShotsOf(entry).Circuits(entry.Needed("counts")).Take(2).ToList();
        Require.That(circuits.Count == 1, "Its counts must be those of one circuit.");
        return (mask, circuits[0]().Warned(UnusedFields.In(entry, "mask", "counts", "shots")));
    }

    /// <summary>A fault of width carries its counts, which a caller may use. They must be those of all masks.</summary>
    private Counts ReadAtAnyWidth(JsonElement list, ResultDocument document)
    {
        try
        {
            return Read(list, document);
        }
        catch (InvalidInputException error) when (error.GetBaseException() is WidthMismatchException mismatch)
        {
            var width = mismatch.Counts.Width;
            try
            {
                return Read(list, document with { Width = width });
            }
            catch (InvalidInputException again)
            {
                throw new InvalidInputException(again.Message);
            }
        }
    }

    private Counts Read(JsonElement list, ResultDocument document)
    {
        var twirls = new List<Twirl>();
        var warnings = new HashSet<Warning> { Twirls.NotAllowedFor };
        Counts? first = null;
        foreach (var entry in list.EnumerateArray())
        {
            var place = $"Twirl {twirls.Count}";
            var (mask, asRead) = Require.Within(place, () => ReadEntry(entry, document));
            twirls.Add(Require.Within(place, () => Twirl.Undoing(mask, asRead)));
            warnings.UnionWith(asRead.Origin!.Warnings);
            first ??= asRead;
        }

        var origin = first!.Origin! with { Dialect = Name, Warnings = [.. warnings] };
        return Twirls.Pool(twirls, first.Style, document.Format.Shots).ReadFrom(origin);
    }
}
