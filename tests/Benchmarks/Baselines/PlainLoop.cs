namespace SpamPipeline.Testing;

/// <summary>
/// The inverse at the observed outcomes by a loop over all pairs, on every core, skipping those more than three bits
/// apart.
/// </summary>
internal static class PlainLoop
{
    public static double[] Quasi(PackedWorkload work)
    {
        var (error0, error1, outcomes) = (work.Source.Error0, work.Source.Error1, work.Outcomes);
        double[] ratios =
        [
            .. work.Source.Qubits.SelectMany(bit =>
                new[] { -error1[bit] / (1 - error1[bit]), -error0[bit] / (1 - error0[bit]) }
            ),
        ];
        var quasi = new double[outcomes.Length];
        Parallel.For(0, quasi.Length, target =>
        {
            var (own, sum) = (outcomes[target], 0.0);
            for (var source = 0; source < outcomes.Length; source++)
            {
                if (PackedWorkload.Distance(own, outcomes[source]) <= 3)
                    sum += work.Frequencies[source] * PackedWorkload.Ratios(own, outcomes[source], ratios);
            }

            for (var bit = 0; bit < error0.Length; bit++)
                sum *= (1 - ((own >> bit & 1) == 0 ? error1[bit] : error0[bit])) / (1 - error0[bit] - error1[bit]);
            quasi[target] = sum;
        });
        return quasi;
    }
}
