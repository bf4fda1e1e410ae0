using System.Runtime.InteropServices;
using System.Text;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Mitigation.Distributions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Engine;

/// <summary>How packed outcomes are written as keys.</summary>
internal sealed record KeyForm(int Width, BitOrder Order, string? Template = null);

/// <summary>Sends distributions packed. Keys are many times larger, and are written only if they are read.</summary>
internal static class PackedResults
{
    private static readonly Dictionary<string, double> Empty = [];
    private static readonly byte[][] NoDistribution = [.. Enumerable.Repeat<byte[]>([], 3)];

    /// <summary>
    /// The results as JSON without their distributions. For each, the probabilities and then the quasi-probabilities
    /// follow as three attachments: a <see cref="KeyForm"/>, the packed outcomes, and the values.
    /// </summary>
    public static IReadOnlyList<byte[]> Reply(IReadOnlyList<MitigationResult> results)
    {
        var bare = results.Select(result => result with { Probabilities = Empty, QuasiProbabilities = Empty });
        return
        [
            Json.Write<IReadOnlyList<MitigationResult>>([.. bare]),
            .. results.SelectMany(result => Packed(result.Probabilities).Concat(Packed(result.QuasiProbabilities))),
        ];
    }

    /// <summary>Takes a form and packed outcomes, and replies with a key on each line.</summary>
    public static IReadOnlyList<byte[]> WriteKeys(Call call)
    {
        var form = call.Read<KeyForm>();
        Require.That(form.Width is > 0 and <= Limits.DeviceQubits, "The outcomes' width is out of range.");
        var style = new KeyStyle(form.Order, form.Template);
        var packed = MemoryMarshal.Cast<byte, ulong>(call.Attachments[0].Span);
        var (words, lineLength) = (Bits.Words(form.Width), (form.Template?.Length ?? form.Width) + 1);
        var lines = new byte[packed.Length / words * lineLength];
        for (var line = 0; line < packed.Length / words; line++)
        {
            var text = lines.AsSpan(line * lineLength, lineLength);
            Encoding.ASCII.GetBytes(style.Write(packed.Slice(line * words, words), form.Width), text);
            text[^1] = (byte)'\n';
        }

        return [lines];
    }

    private static byte[][] Packed(IReadOnlyDictionary<string, double> values)
    {
        if (values.Count == 0)
            return NoDistribution;
        var (outcomes, style) = (((KeyedValues)values).Outcomes, ((KeyedValues)values).Style);
        return
        [
            Json.Write(new KeyForm(outcomes.Width, style.Order, style.Template)),
            MemoryMarshal.AsBytes(outcomes.Packed.AsSpan()).ToArray(),
            MemoryMarshal.AsBytes(outcomes.Weights.AsSpan()).ToArray(),
        ];
    }
}
