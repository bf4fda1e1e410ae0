using Shares = System.Collections.Generic.Dictionary<string, double>;
using Weights = System.Collections.Generic.IEnumerable<(string Key, double Weight)>;

namespace SpamPipeline.Testing;

/// <summary>
/// The distributions that estimators are judged on. An outcome that is listed twice has both weights.
/// </summary>
internal static class KnownShapes
{
    private const double CircuitFidelity = 0.6;

    public static Dictionary<string, Recipe> ByName { get; } =
        new()
        {
            ["dense-10"] = new(10, 4000, PorterThomas),
            ["product-16"] = new(16, 8000, Independent),
            ["w-30"] = new(30, 8000, W),
            ["chemistry-40"] = new(40, 8000, Excitations),
            ["zipf-60"] = new(60, 8000, Zipf),
            ["peaks-40"] = new(40, 4000, EqualPeaks),
            ["peaks-80"] = new(80, 4000, EqualPeaks),
            ["peaks-156"] = new(156, 4000, EqualPeaks),
            ["ghz-100"] = new(100, 8000, Ghz(flipped: 0)),
            ["ghz-400"] = new(400, 2000, Ghz(flipped: 0)),
            ["uniform-12"] = new(12, 4096, (width, _) => Every(width).Select(key => (key, 1.0))),
            ["broken-ghz-50"] = new(50, 8000, Ghz(flipped: 0.4), Population),
            ["faint-ghz-40"] = new(40, 1000, Ghz(flipped: 0.08), Population),
            ["tree-ghz-100"] = new(100, 1000, TreeGhz, Population),
            ["secret-16"] = new(16, 200, Secret, Population),
            ["random-14"] = new(14, 10_000, RandomCircuit, CrossEntropy),
            ["dicke-14"] = new(14, 4096, Dicke, Allowed),

            // No constant was chosen on these.
            ["chain-ghz-70"] = new(70, 3000, ChainGhz, Population),
            ["tree-ghz-24"] = new(24, 500, TreeGhz, Population),
            ["faint-ghz-127"] = new(127, 10_000, Ghz(flipped: 0.15), Population),
            ["secret-60"] = new(60, 2000, Secret, Population),
            ["random-11"] = new(11, 20_000, RandomCircuit, CrossEntropy),
            ["dicke-18"] = new(18, 10_000, Dicke, Allowed),
            ["product-19"] = new(19, 3000, Independent),
            ["chemistry-24"] = new(24, 20_000, Excitations),
        };

    private static IEnumerable<string> Every(int width) =>
        Enumerable.Range(0, 1 << width).Select(value => Convert.ToString(value, 2).PadLeft(width, '0'));

    private static string Flipped(string key, params IEnumerable<int> bits)
    {
        var digits = key.ToCharArray();
        foreach (var bit in bits)
            digits[^(bit + 1)] ^= (char)1;
        return new string(digits);
    }

    private static Weights PorterThomas(int width, Random random) =>
        Every(width).Select(key => (key, -Math.Log(1 - random.NextDouble())));

    private static Weights RandomCircuit(int width, Random random) =>
        PorterThomas(width, random).Select(each => (each.Key, CircuitFidelity * each.Weight + 1 - CircuitFidelity));

    private static Weights Independent(int width, Random random)
    {
        var ones = random.GetItems([0.03, 0.1, 0.9, 0.97], width);
        double Chance(string key) =>
            key.Zip(ones, (digit, one) => digit == '1' ? one : 1 - one).Aggregate((a, b) => a * b);
        return Every(width).Select(key => (key, Chance(key)));
    }

    private static Weights Dicke(int width, Random _) =>
        Every(width).Where(key => key.Count('1') == width / 2).Select(key => (key, 1.0));

    private static Weights W(int width, Random _) =>
        Enumerable.Range(0, width).Select(bit => (Flipped(new string('0', width), bit), 1.0));

    private static Weights Zipf(int width, Random random) =>
        Enumerable.Range(1, 2000).Select(rank => (Shape.RandomKey(random, width), 1.0 / rank));

    private static Weights EqualPeaks(int width, Random random) =>
        Enumerable.Range(0, 500).Select(_ => (Shape.RandomKey(random, width), 1.0));

    /// <summary>
    /// A quarter of the orbitals are filled. A third of the excitations are single, and the others double.
    /// </summary>
    private static Weights Excitations(int width, Random random)
    {
        var filled = width / 4;
        var reference = new string('1', filled).PadLeft(width, '0');
        yield return (reference, 3);
        for (var rank = 1; rank < 1500; rank++)
        {
            var moved = random.Next(3) == 0 ? 1 : 2;
            IEnumerable<int> Choose(int first, int count) =>
                Enumerable.Range(first, count).OrderBy(_ => random.NextDouble()).Take(moved);
            yield return (Flipped(reference, [.. Choose(0, filled), .. Choose(filled, width - filled)]), 1.0 / rank);
        }
    }

    /// <summary>Some peaks, of which a share has suffered one of some faults. A fault flips a set of bits.</summary>
    private static Weights Faulty(string[] peaks, double share, int[][] faults)
    {
        var whole = peaks.Select(peak => (peak, 1 - share));
        var broken = peaks.SelectMany(peak => faults.Select(bits => (Flipped(peak, bits), share / faults.Length)));
        return share > 0 ? whole.Concat(broken) : whole;
    }

    private static string[] Ends(int width) => [new('0', width), new('1', width)];

    private static int[][] SingleFlips(int width) => [.. Enumerable.Range(0, width).Select(bit => new[] { bit })];

    private static Func<int, Random, Weights> Ghz(double flipped) =>
        (width, _) => Faulty(Ends(width), flipped, SingleFlips(width));

    private static Weights Secret(int width, Random random) =>
        Faulty([Shape.RandomKey(random, width)], share: 0.06, SingleFlips(width));

    /// <summary>
    /// Each layer of gates doubles the entangled qubits, and a gate's fault reaches all that descend from it.
    /// </summary>
    private static Weights TreeGhz(int width, Random _)
    {
        IEnumerable<int> Descendants(int target)
        {
            var entangled = 2 << int.Log2(target);
            return Enumerable.Range(0, width).Where(bit => bit % entangled == target);
        }

        var branches = Enumerable.Range(1, width - 1).Select(Descendants).Where(bits => bits.Count() > 1);
        return Faulty(Ends(width), share: 0.225, [.. branches.Select(Enumerable.ToArray), .. SingleFlips(width)]);
    }

    /// <summary>In a chain of gates, a fault reaches every later qubit.</summary>
    private static Weights ChainGhz(int width, Random _)
    {
        var tails = Enumerable.Range(1, width - 1).Select(first => Enumerable.Range(first, width - first));
        return Faulty(Ends(width), share: 0.3, [.. tails.Select(Enumerable.ToArray), .. SingleFlips(width)]);
    }

    private static Shares Population(Shares truth)
    {
        var half = truth.Values.Max() / 2;
        return truth.Where(each => each.Value > half).ToDictionary(each => each.Key, _ => 1.0);
    }

    private static Shares Allowed(Shares truth) => truth.ToDictionary(each => each.Key, _ => 1.0);

    /// <summary>The linear cross-entropy, against the circuit without its noise.</summary>
    private static Shares CrossEntropy(Shares truth) =>
        truth.ToDictionary(each => each.Key, each => (truth.Count * each.Value - 1) / CircuitFidelity);

    internal sealed record Recipe(
        int Width,
        int Shots,
        Func<int, Random, Weights> Weigh,
        Func<Shares, Shares>? Score = null
    )
    {
        /// <summary>Whether its figure is the population of its peaks.</summary>
        public bool HasPeaks => Score == Population;
    }
}
