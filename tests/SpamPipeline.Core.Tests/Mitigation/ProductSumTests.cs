namespace SpamPipeline.Core.Tests;

/// <summary>The windows and tables, against the plain sum over shots of a product over bits.</summary>
public class ProductSumTests
{
    [Theory]
    [InlineData(1, 3, 2)]
    [InlineData(2, 12, 9)]
    [InlineData(3, 70, 3)]
    [InlineData(4, 70, 30)]
    [InlineData(5, 130, 8)]
    public void Random_sums_have_the_plain_value_and_errors(int seed, int width, int longest)
    {
        const int Shots = 2500;
        const double RateError = 0.001;
        const double Nudge = 1e-6;
        var random = new Random(seed);
        var errors = Enumerable.Range(0, 2 * width).Select(_ => 0.05 * random.NextDouble()).ToArray();
        var shots = Enumerable.Range(0, Shots).Select(_ => random.GetItems("0001".ToCharArray(), width)).ToList();
        (double Weight, (char Letter, int Bit)[] Factors) RandomTerm(int _)
        {
            var bits = Enumerable.Range(0, width).OrderBy(_ => random.Next()).Take(random.Next(1, longest + 1));
            return (random.NextDouble() - 0.5, [.. bits.Select(bit => ("ZZZZZZ01"[random.Next(8)], bit))]);
        }

        var terms = Enumerable.Range(0, 8).Select(RandomTerm).ToList();
        double Factor(char letter, int bit, char[] shot)
        {
            var isOne = ((shot[^(bit + 1)] - '0') - errors[2 * bit]) / (1 - errors[2 * bit] - errors[2 * bit + 1]);
            return letter == 'Z' ? 1 - 2 * isOne
                : letter == '1' ? isOne
                : 1 - isOne;
        }

        double Value(char[] shot) =>
            terms.Sum(term =>
                term.Factors.Aggregate(term.Weight, (all, each) => all * Factor(each.Letter, each.Bit, shot))
            );
        var mean = shots.Average(Value);
        double Slope(int error)
        {
            errors[error] += Nudge;
            var moved = shots.Average(Value);
            errors[error] -= Nudge;
            return (moved - mean) / Nudge;
        }

        QubitCalibration Qubit(int qubit) =>
            new()
            {
                Qubit = qubit,
                Spam0 = new Estimate(errors[2 * qubit], RateError),
                Spam1 = new Estimate(errors[2 * qubit + 1], RateError),
            };
        int[] qubits = [.. Enumerable.Range(0, width)];
        var sum = terms.Select(term =>
            KeyValuePair.Create(
                string.Join(' ', term.Factors.Select(each => $"{each.Letter}[{each.Bit}]")),
                term.Weight
            )
        );
        var options = new MitigationOptions { Observables = [Observable.Sum(sum)], Distribution = false };
        var counts = Counts.From(shots.CountBy(shot => new string(shot)));

        var found = new Mitigator(new Calibration { Qubits = [.. qubits.Select(Qubit)] })
            .Mitigate(counts, qubits, options)
            .Expectations[0];

        var used = terms.SelectMany(term => term.Factors).Select(factor => factor.Bit).Distinct();
        var squaredSlopes = used.Sum(bit => Math.Pow(Slope(2 * bit), 2) + Math.Pow(Slope(2 * bit + 1), 2));
        Assert.Equal(mean, found.Value, 9);
        Assert.Equal(
            Math.Sqrt(shots.Sum(shot => Math.Pow(Value(shot) - mean, 2)) / Shots / (Shots - 1)),
            found.ShotError,
            9
        );
        Assert.Equal(RateError * Math.Sqrt(squaredSlopes), found.CalibrationError, 7);
    }
}
