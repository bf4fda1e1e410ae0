using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Mitigation.Models;

/// <summary>A read or a reset within a circuit. The qubit that measured its error may have started wrongly.</summary>
/// <param name="Qubit">The qubit.</param>
/// <param name="Measured">1 − 2e of the site, were the qubit's δ_SP zero.</param>
/// <param name="Power">The power of 1 − 2δ_SP that this must be multiplied by.</param>
internal sealed record InnerSite(int Qubit, Uncertain Measured, int Power)
{
    public double Polarization(double preparation) => Measured.Value * Math.Pow(1 - 2 * preparation, Power);
}

/// <summary>The error at each site, as a function of the qubits' δ_SP.</summary>
/// <param name="inner">The sites that are not starts.</param>
internal sealed class SiteErrors(IReadOnlyDictionary<int, InnerSite> inner)
{
    public static SiteErrors OfStarts { get; } = new(new Dictionary<int, InnerSite>());

    public Func<int, double> Given(Func<int, double> preparation) =>
        site =>
            inner.TryGetValue(site, out var own)
                ? (1 - own.Polarization(preparation(own.Qubit))) / 2
                : preparation(site);

    /// <summary>The chain rule, from slopes by the sites to those by δ_SP and to the rest's variance.</summary>
    public (List<(int Qubit, double Slope)> ByPreparation, double Variance) Chain(
        IEnumerable<(int Site, double Slope)> slopes,
        Func<int, double> preparation
    )
    {
        var byPreparation = new List<(int, double)>();
        Uncertain noise = 0;
        foreach (var (site, slope) in slopes.AggregateBy(each => each.Site, 0.0, (sum, each) => sum + each.Slope))
        {
            if (!inner.TryGetValue(site, out var own))
            {
                byPreparation.Add((site, slope));
                continue;
            }

            var byLogarithm = -slope * own.Polarization(preparation(own.Qubit)) / 2;
            noise += byLogarithm / own.Measured.Value * own.Measured;
            byPreparation.Add((own.Qubit, -2 * own.Power * byLogarithm / (1 - 2 * preparation(own.Qubit))));
        }

        return (byPreparation, noise.StdError * noise.StdError);
    }
}
