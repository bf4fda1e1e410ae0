using System.Text.Json;

namespace SpamPipeline.Testing;

/// <summary>Counts with the exact readout errors that made them.</summary>
internal sealed record Workload(
    double[] Error0,
    double[] Error1,
    Dictionary<string, int> Keys,
    Dictionary<string, double>? M3Quasi = null
)
{
    public int Width => Error0.Length;

    public int[] Qubits => [.. Enumerable.Range(0, Width)];

    public Calibration Calibration =>
        new()
        {
            Qubits =
            [
                .. Qubits.Select(qubit => new QubitCalibration
                {
                    Qubit = qubit,
                    Spam0 = new(Error0[qubit], 0),
                    Spam1 = new(Error1[qubit], 0),
                }),
            ],
        };

    public static Workload Load(string path)
    {
        var file = JsonSerializer.Deserialize<JsonElement>(File.ReadAllBytes(path));
        T Field<T>(string name) => file.GetProperty(name).Deserialize<T>()!;
        return new(
            Field<double[]>("p1_given_0"),
            Field<double[]>("p0_given_1"),
            Field<Dictionary<string, int>>("counts"),
            file.TryGetProperty("m3_quasi", out _) ? Field<Dictionary<string, double>>("m3_quasi") : null
        );
    }

    /// <summary>A GHZ state, mixed with a share of random strings, read with errors of 0.5–2% and 2–4%.</summary>
    public static Workload Ghz(int width, int shots, int seed, double randomShare = 0)
    {
        // A seeded System.Random ties each draw to the 24th and 55th before it, which would correlate a wide shot's
        // errors.
        var random = new MathNet.Numerics.Random.Xoshiro256StarStar(seed, threadSafe: false);
        double[] Errors(double least, double most) =>
            [.. Enumerable.Range(0, width).Select(_ => least + (most - least) * random.NextDouble())];
        Func<int, bool> NextShot()
        {
            if (random.NextDouble() < randomShare)
                return _ => random.Next(2) == 1;
            var allOnes = random.Next(2) == 1;
            return _ => allOnes;
        }

        return Draw(Errors(0.005, 0.02), Errors(0.02, 0.04), shots, random, NextShot);
    }

    /// <summary>Reads each shot's true bits through the errors.</summary>
    public static Workload Draw(
        double[] error0,
        double[] error1,
        int shots,
        Random random,
        Func<Func<int, bool>> nextShot
    )
    {
        var (keys, key) = (new Dictionary<string, int>(), new char[error0.Length]);
        for (var shot = 0; shot < shots; shot++)
        {
            var truth = nextShot();
            for (var bit = 0; bit < key.Length; bit++)
                key[^(bit + 1)] = random.NextDouble() < (truth(bit) ? 1 - error1[bit] : error0[bit]) ? '1' : '0';
            System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(keys, new string(key), out _)++;
        }

        return new Workload(error0, error1, keys);
    }

    public MitigationResult Mitigate(MitigationOptions? options = null) =>
        new Mitigator(Calibration).Mitigate(Counts.From(Keys), Qubits, options);

    public double GhzPopulation(IReadOnlyDictionary<string, double> distribution) =>
        distribution.GetValueOrDefault(new string('0', Width)) + distribution.GetValueOrDefault(new string('1', Width));
}
