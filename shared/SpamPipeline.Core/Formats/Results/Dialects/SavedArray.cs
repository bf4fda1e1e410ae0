using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>A NumPy array of shots, from a .npy file or from RuntimeEncoder.</summary>
internal sealed class SavedArray() : Dialect("numpy", "a saved NumPy array")
{
    public override bool Matches(JsonElement value, ResultDocument document) => RuntimeEncoding.IsPackedArray(value);

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        new RegisterReader(Name, document).CircuitsOfOne(value);
}
