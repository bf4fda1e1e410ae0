using System.Numerics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Requests.M3;

/// <summary>M3's diagonal operators: weighted strings of I, Z, 0 and 1. The empty string is all Z.</summary>
internal static class M3Operators
{
    public static Observable Read(IReadOnlyDictionary<string, double> terms, int width)
    {
        if (terms.Count == 0)
            return Observable.Sum([KeyValuePair.Create(new string('I', width), 0.0)]);
        return Observable.Sum(terms.Select(term => KeyValuePair.Create(Letters(term.Key, width), term.Value)));
    }

    /// <summary>The sum of each outcome's weight times the operator's value there, with nothing corrected.</summary>
    public static double WeightedSum(Observable observable, Outcomes outcomes) =>
        observable.Terms.Sum(term => term.Weight * WeightedSum(term.Letters, outcomes));

    private static string Letters(string text, int width)
    {
        var letters = text.Length == 0 ? new string('Z', width) : text.ToUpperInvariant();
        Observable.CheckLetters(letters, text);
        Require.That(
            letters.Length == width,
            $"The operator {Require.Quote(text)} has {letters.Length} letters, but the keys have {width} bits."
        );
        return letters;
    }

    private static double WeightedSum(string letters, Outcomes outcomes)
    {
        Cancellation.Check();
        var signs = Mask(letters, 'Z');
        var zeros = Mask(letters, '0');
        var ones = Mask(letters, '1');
        var sum = 0.0;
        for (var i = 0; i < outcomes.Count; i++)
        {
            var outcome = outcomes[i];
            var signBits = 0UL;
            var mismatches = 0UL;
            for (var word = 0; word < outcome.Length; word++)
            {
                signBits ^= outcome[word] & signs[word];
                mismatches |= (outcome[word] & zeros[word]) | (~outcome[word] & ones[word]);
            }

            if (mismatches == 0)
                sum += int.IsEvenInteger(BitOperations.PopCount(signBits)) ? outcomes.Weights[i] : -outcomes.Weights[i];
        }

        return sum;
    }

    private static ulong[] Mask(string letters, char letter)
    {
        var mask = new ulong[Bits.Words(letters.Length)];
        for (var bit = 0; bit < letters.Length; bit++)
            Bits.Set(mask, bit, letters[^(bit + 1)] == letter ? 1 : 0);
        return mask;
    }
}
