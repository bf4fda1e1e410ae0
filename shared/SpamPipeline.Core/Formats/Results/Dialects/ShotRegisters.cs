using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>Shots by register, as Quantinuum and Rigetti give them.</summary>
internal sealed class ShotRegisters() : Dialect("registers", "shots by register")
{
    public override bool ListsOnlyShots => true;

    /// <summary>Beside other fields a list could be anything, so there the caller must name the registers.</summary>
    public override bool Matches(JsonElement value, ResultDocument document)
    {
        var names = Names(value, document.Format).ToHashSet();
        if (document.Format.Registers?.Any(names.Contains) == true)
            return true;
        var isEnvelope = names.Contains("results");
        return names.Count > 0
            && !isEnvelope
            && value.Fields().All(field => names.Contains(field.Name) || UnusedFields.IsBookkeeping(field));
    }

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document)
    {
        var names = Names(value, document.Format);
        return new RegisterReader(Name, document)
            .Circuits(value, names, ordered: false)
            .Warned(UnusedFields.In(value, names));
    }

    private static string[] Names(JsonElement value, CountsFormat format) =>
        [.. value.Fields().Where(field => RegisterReader.IsRegister(field.Value, format)).Select(field => field.Name)];
}
