using System.Text.Json;
using SpamPipeline.Core.Protocols.Bayes;

namespace SpamPipeline.Testing;

/// <summary>
/// Landa et al.'s model by turning the Bloch vector pulse by pulse. Parameters are x0, y0, z0, pi0, piZ, epsilon and
/// theta.
/// </summary>
internal static class LandaModel
{
    public static string[] Names { get; } = ["x0", "y0", "z0", "pi0", "piZ", "epsilon", "theta"];

    /// <summary>The same, as the reference files write them.</summary>
    public static string[] FileNames { get; } = ["x_0", "y_0", "z_0", "pi_0", "pi_z", "epsilon", "theta"];

    public static string[] Sequences(int parameters) =>
        [
            "id",
            "x90p",
            "x90m",
            "y90p",
            "y90m",
            .. parameters == 5 ? ["x"] : new[] { "x90p^2", "x90p^4n", "x90p^(4n+1)" },
        ];

    public static double ProbabilityOfZero(double[] p, string sequence, int repetitions = 8)
    {
        var pulses = sequence switch
        {
            "id" => 0,
            "x" or "x90p^2" => 2,
            "x90p^4n" => 4 * repetitions,
            "x90p^(4n+1)" => 4 * repetitions + 1,
            _ => 1,
        };
        var perfectPulses = p.Length == 5;
        var keep = perfectPulses ? 1 : 1 - p[5];
        var (sin, cos) = perfectPulses ? (1.0, 0.0) : Math.SinCos(Math.PI / 2 + p[6]);
        var side = sequence switch
        {
            "y90p" => -p[0],
            "y90m" => p[0],
            "x90m" => -p[1],
            _ => p[1],
        };
        var z = p[2];
        for (var pulse = 0; pulse < pulses; pulse++)
            (side, z) = (keep * (cos * side - sin * z), keep * (sin * side + cos * z));
        return p[3] + p[4] * z;
    }

    public static double[] FromPrior(BayesOptions options, Random random)
    {
        while (true)
        {
            double[] p =
            [
                .. Names[..options.Parameters]
                    .Select(name => options.Priors![name])
                    .Select(ends => ends[0] + (ends[1] - ends[0]) * random.NextDouble()),
            ];
            if (p[0] * p[0] + p[1] * p[1] + p[2] * p[2] <= 1 && p[4] <= Math.Min(p[3], 1 - p[3]))
                return p;
        }
    }

    public static (Dictionary<string, (long Zeros, long Shots)> Counts, BayesOptions Options) Load(string path)
    {
        var file = JsonSerializer.Deserialize<JsonElement>(File.ReadAllBytes(path));
        var priors = file.GetProperty("prior_bounds")
            .EnumerateObject()
            .ToDictionary(
                prior => Names[Array.IndexOf(FileNames, prior.Name)],
                prior => prior.Value.Deserialize<double[]>()!
            );
        return (
            file.GetProperty("counts_of_0")
                .EnumerateObject()
                .ToDictionary(
                    count => count.Name,
                    count => (count.Value.GetInt64(), file.GetProperty("shots").GetInt64())
                ),
            new BayesOptions
            {
                Parameters = priors.Count,
                Priors = priors,
                Repetitions = file.GetProperty("n_x90p_power").GetInt32(),
            }
        );
    }
}
