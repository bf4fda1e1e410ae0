using System.Text.Json;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>One circuit's shots: keys, numbers, or rows of 0 and 1.</summary>
internal sealed class ShotList() : Dialect("shots", "a list of shots")
{
    public override bool ListsOnlyShots => true;

    public override bool Matches(JsonElement value, ResultDocument document) =>
        value.IsList() && RegisterReader.IsRegister(value, document.Format);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    /// <summary>Advice to set a radix would turn counts by outcome into shots.</summary>
    private static void RefuseVectorOfOtherWidth(JsonElement value, ResultDocument document)
    {
        if (document.Format.Radix is not null || NumberList.Of(value, width: null) is not { } list)
            return;
        Require.That(
            list.AreBitStrings || list.Width == (document.Width ?? list.Width) || value[0].AsText() is not null,
            $"The list has {list.Length} numbers, and {document.Width} qubits are listed. "
                + $"If it holds a count for every outcome, list {list.Width} qubits. "
                + $"If each number is one shot, set radix to decimal and give bitOrder."
        );
    }

    private static Warning CouldBeVector(NumberList list)
    {
        var remedy = list.Sum == list.Length ? "give them as an object" : $"set shots to {list.Sum:F0}";
        return InputWarnings.Ambiguous(
            $"The list was read as {list.Length} shots. Set shots to {list.Length} to confirm it. "
                + $"If it holds a count for every outcome, {remedy}."
        );
    }

    private Counts Read(JsonElement value, ResultDocument document)
    {
        RefuseVectorOfOtherWidth(value, document);
        var format = document.Format;
        var counts = ShotTable.Join([document.Shots(value, document.Width, format)], Name, format);
        var couldBeVector = format.Shots is null ? NumberList.Of(value, counts.Width) : null;
        return couldBeVector is null ? counts : counts.Warned(CouldBeVector(couldBeVector));
    }
}
