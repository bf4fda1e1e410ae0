namespace SpamPipeline.Core.Protocols.Tables;

/// <summary>A column of a result's table.</summary>
/// <param name="Name">Its heading.</param>
/// <param name="Unit">Such as "fraction" for a rate, or "rad"; null for a count, a name or a bare number.</param>
internal sealed record Column(string Name, string? Unit = null)
{
    public const string Fraction = "fraction";

    public static implicit operator Column(string name) => new(name);

    public static Column Rate(string name) => new(name, Fraction);

    public static IEnumerable<Column> Rates(params string[] names) => names.Select(Rate);
}
