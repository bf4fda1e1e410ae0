namespace SpamPipeline.Core.Protocols.Bayes;

/// <summary>How often one qubit read 0 after a sequence.</summary>
internal sealed record SequenceCounts(BayesSequence Sequence, long Zeros, long Shots)
{
    public double Frequency => (double)Zeros / Shots;

    /// <exception cref="InvalidInputException">The sequence is missing, or its counts are out of range.</exception>
    public static SequenceCounts Find(
        BayesSequence sequence,
        IReadOnlyDictionary<string, (long Zeros, long Shots)> counts
    )
    {
        var (zeros, shots) = counts.GetValueOrDefault(sequence.Name);
        Require.That(
            shots > 0 && zeros >= 0 && zeros <= shots,
            $"The sequence {sequence.Name} needs shots, and zeros from 0 to that number."
        );
        return new SequenceCounts(sequence, zeros, shots);
    }
}
