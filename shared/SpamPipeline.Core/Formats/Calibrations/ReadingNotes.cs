using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>What a reader assumed, doubted or left out, collected while it reads one file.</summary>
internal sealed class ReadingNotes
{
    private const int MostUnusedNames = 100;

    public List<Warning> Warnings { get; } = [];

    public List<string> UnusedNames { get; } = [];

    /// <summary>The shots behind each error: the caller's, or else the file's.</summary>
    public long? Shots { get; set; }

    /// <summary>The order that the caller gives the file.</summary>
    public BitOrder? GivenOrder { get; init; }

    /// <summary>The order that was used; null if the file has nothing that an order applies to.</summary>
    public BitOrder? BitOrder { get; set; }

    public bool IsBitOrderAssumed { get; set; }

    public string? Numbering { get; set; }

    public void Doubt(string message) => Warnings.Add(InputWarnings.Ambiguous(message));

    public void Loss(string message) => Warnings.Add(InputWarnings.Unused(message));

    /// <summary>Names the parts that were left out for one reason.</summary>
    public void Unused(IReadOnlyCollection<string> names, string reason)
    {
        if (names.Count == 0)
            return;
        Remember(names);
        Loss($"The calibration was read without {Require.List(names.Select(Require.Quote))}: {reason}");
    }

    /// <summary>Names columns or fields that are not known, each with the known name that it may misspell.</summary>
    public void Unknown(string kind, IEnumerable<string> names, IReadOnlyCollection<string> known)
    {
        foreach (var name in names.Distinct().Take(MostUnusedNames))
        {
            var advice = Spelling.Nearest(name, known) is { } nearest
                ? $"If it means {nearest}, rename it so."
                : "Remove it if it does not matter.";
            Remember([name]);
            Loss($"The calibration's {kind} {Require.Quote(name)} was not used. {advice}");
        }
    }

    public void UnknownFields(JsonElement value, params string[] known) =>
        Unknown("field", Typed.FieldNames(value).Except(known), known);

    /// <summary>A qubit's number. Vendors' tools differ on what QB1 is, so the choice is noted.</summary>
    public int Qubit(string name)
    {
        var qubit = QubitName.Number(name);
        if (QubitName.IsIqms(name))
            Numbering ??= $"QB{qubit} is qubit {qubit}";
        return qubit;
    }

    private void Remember(IEnumerable<string> names) =>
        UnusedNames.AddRange(names.Take(MostUnusedNames - UnusedNames.Count));
}
