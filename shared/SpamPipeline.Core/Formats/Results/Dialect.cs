using System.Text.Json;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Recognizes and reads one shape of JSON. <see cref="KnownDialects"/> lists them all.</summary>
/// <param name="name">What a reply calls the input.</param>
/// <param name="shape">What a refusal calls it among the known shapes; null to leave it out there.</param>
internal abstract class Dialect(string name, string? shape)
{
    public string Name => name;

    public string? Shape => shape;

    /// <summary>Whether it is told by recognizing what it holds, and so asks the other dialects.</summary>
    public virtual bool LooksInside => false;

    /// <summary>
    /// Whether it reads a long list only through <see cref="ResultDocument.Shots"/>, so that none need be parsed whole.
    /// </summary>
    public virtual bool ListsOnlyShots => false;

    public abstract bool Matches(JsonElement value, ResultDocument document);

    /// <summary>A way to read each circuit of a value that matches.</summary>
    public abstract IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document);
}
