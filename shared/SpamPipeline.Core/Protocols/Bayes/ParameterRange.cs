namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>The values that one parameter may take.</summary>
internal readonly record struct ParameterRange(double Least, double Most)
{
    public static ParameterRange Empty => new(1, 0);

    public double Width => Most - Least;

    public bool HasRoom => Least < Most;

    public static ParameterRange Between(double first, double second) =>
        new(Math.Min(first, second), Math.Max(first, second));

    public bool Excludes(double value) => value < Least || value > Most;

    public bool Surrounds(double value) => value > Least && value < Most;

    public ParameterRange Intersect(ParameterRange other) =>
        new(Math.Max(Least, other.Least), Math.Min(Most, other.Most));
}
