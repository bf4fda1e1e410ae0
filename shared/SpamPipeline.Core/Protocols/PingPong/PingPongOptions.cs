namespace SpamPipeline.Core.Protocols.PingPong;

internal sealed record PingPongOptions
{
    private const int LeastRepetitions = 4;
    private const int MostRepetitions = 200;

    /// <summary>The paper's greatest j: the longest train has 2j + 1 pulses.</summary>
    public int Repetitions { get; init; } = 20;

    /// <summary>
    /// The paper's trains end on the equator, and neighbouring j swing opposite ways. The even ones end at the poles,
    /// and give the height of the swing at the start and at the end.
    /// </summary>
    internal int[] PulseCounts()
    {
        // Each length tells apart the angles that would look alike at twice that length.
        List<int> earlier = [0, Repetitions - 1];
        for (var j = Repetitions / 2; j >= LeastRepetitions; j /= 2)
            earlier.Add(j);
        var toEquator = earlier.SelectMany(j => new[] { 2 * j + 1, 2 * j + 3 });
        int[] toPoles = [0, 2, 2 * Repetitions - 2, 2 * Repetitions];
        return [.. toEquator.Union(toPoles).Order()];
    }

    internal void Check() =>
        Require.That(
            Repetitions is >= LeastRepetitions and <= MostRepetitions,
            $"pingpong.repetitions is {Repetitions}; give {LeastRepetitions} to {MostRepetitions}."
        );
}
