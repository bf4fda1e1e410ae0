using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Mitigation.Observables;

/// <summary>One letter of an observable, and the classical bit that it acts on.</summary>
internal readonly record struct BitFactor(char Letter, int Bit)
{
    /// <summary>The letter's value when its bit is truly 0 or 1.</summary>
    public double ValueAt(int actual) =>
        Letter switch
        {
            'Z' => 1 - 2 * actual,
            '0' => 1 - actual,
            _ => actual,
        };
}

/// <summary>A weighted product of Z, 0 and 1 on different bits, in rising order. A constant has no factors.</summary>
internal sealed record BitProduct(double Weight, BitFactor[] Factors)
{
    /// <summary>Which of an experiment's bases it is measured in.</summary>
    public int Basis { get; init; }

    /// <summary>Conditions without which it is 0. Their bits have no letter but Z.</summary>
    public Tally[] Tallies { get; init; } = [];

    /// <summary>All that its value depends on.</summary>
    public IEnumerable<int> Bits => Factors.Select(factor => factor.Bit).Union(Tallies.SelectMany(tally => tally.Bits));

    public double Least => Math.Min(Weight, Weight * LeastOfFactors);

    public double Most => Math.Max(Weight, Weight * LeastOfFactors);

    private int LeastOfFactors =>
        Factors switch
        {
            [] when Tallies is [] => 1,
            _ when Array.Exists(Factors, factor => factor.Letter == 'Z') => -1,
            _ => 0,
        };

    /// <summary>Its value at an outcome of at most 31 bits.</summary>
    public double ValueAt(int outcome)
    {
        var product = Weight;
        foreach (var factor in Factors)
            product *= factor.ValueAt((outcome >> factor.Bit) & 1);
        foreach (var tally in Tallies)
            product *= tally.ExcessIn([(ulong)outcome]) == 0 ? 1 : 0;
        return product;
    }
}

/// <summary>An observable on the bits of the counts that are kept, which is the form that noise models take.</summary>
/// <param name="Text">What a reply calls it.</param>
/// <param name="Terms">Its terms.</param>
internal sealed record BitObservable(string Text, IReadOnlyList<BitProduct> Terms)
{
    /// <summary>A bound on its smallest value.</summary>
    public double Least => Terms.Sum(term => term.Least);

    /// <summary>A bound on its largest value.</summary>
    public double Most => Terms.Sum(term => term.Most);

    public double Range => Most - Least;

    /// <summary>The projector on each outcome of the first few bits, named by its key.</summary>
    public static BitObservable[] Projectors(int width, KeyStyle style)
    {
        BitFactor Factor(int outcome, int bit) => new((char)('0' + ((outcome >> bit) & 1)), bit);
        BitProduct Product(int outcome) => new(1, [.. Enumerable.Range(0, width).Select(bit => Factor(outcome, bit))]);
        BitObservable Projector(int outcome) => new(style.Write([(ulong)outcome], width), [Product(outcome)]);
        return [.. Enumerable.Range(0, 1 << width).Select(Projector)];
    }
}
