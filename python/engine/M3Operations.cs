using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Requests.M3;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Engine;

/// <param name="Operators">Each is its strings with their weights.</param>
/// <param name="WantsErrors">Whether the caller will use the standard errors.</param>
internal sealed record M3ExpectRequest(Dictionary<string, double>[] Operators, bool WantsErrors);

/// <summary>
/// The operations behind <c>spampipeline.m3</c>. Their attachments are a dictionary's keys joined by commas, its
/// values, and for most a model. Values go back in the keys' order, so that no key is ever written.
/// </summary>
/// <remarks>
/// A model is numbers: the calibration's shots or 0, and then for each bit its qubit and its matrix by rows.
/// </remarks>
internal static class M3Operations
{
    private const int NumbersPerBit = 5;
    private const int MostCached = 64;

    /// <summary>By the model's content, so that a changed matrix is noticed and Python holds no handle.</summary>
    private static readonly ConcurrentDictionary<string, M3Mitigator> Cached = new();

    /// <summary>Replies with the warnings, the quasi-probabilities and the overhead.</summary>
    public static IReadOnlyList<byte[]> Correct(Call call)
    {
        var mitigator = MitigatorOf(call);
        var quasi = mitigator.Correct(M3Counts.Of(Listed(call)));
        return [Json.Write(quasi.Warnings), Bytes(quasi.Values), Bytes([mitigator.Overhead])];
    }

    /// <summary>Replies with unbiased estimates from raw counts.</summary>
    public static IReadOnlyList<byte[]> Expect(Call call)
    {
        var request = call.Read<M3ExpectRequest>();
        var listed = Listed(call);
        var observables = Observables(request, listed.Width);
        return Call.Reply(MitigatorOf(call).Expect(M3Counts.Of(listed), observables, request.WantsErrors));
    }

    /// <summary>Replies with each operator's sum over the values as they are.</summary>
    public static IReadOnlyList<byte[]> Sum(Call call)
    {
        var listed = Listed(call);
        var observables = Observables(call.Read<M3ExpectRequest>(), listed.Width);
        return Numbers(Array.ConvertAll(observables, observable => M3Operators.WeightedSum(observable, listed)));
    }

    /// <summary>Takes values alone, and replies with the nearest distribution followed by the distance to it.</summary>
    public static IReadOnlyList<byte[]> Project(Call call)
    {
        var quasi = Doubles(call.Attachments[0]);
        Require.That(
            quasi.Length > 0 && quasi.All(double.IsFinite),
            "A distribution needs at least one value, and all must be finite."
        );
        var nearest = Simplex.Project(quasi);
        return Numbers([.. nearest, Simplex.Distance(quasi, nearest)]);
    }

    public static IReadOnlyList<byte[]> Matrix(Call call) => Numbers(Reduced(call).Normalized());

    public static IReadOnlyList<byte[]> ColumnNorms(Call call) => Numbers(Reduced(call).ColumnNorms());

    private static ReducedMatrix Reduced(Call call) =>
        new(Listed(call), BitsOf(Doubles(call.Attachments[2])), distance: call.Read<int>());

    private static Outcomes Listed(Call call) =>
        JoinedKeys.Read(call.Attachments[0].Span, Doubles(call.Attachments[1]));

    private static Observable[] Observables(M3ExpectRequest request, int width)
    {
        Require.NoNulls(request.Operators, "operators");
        return Array.ConvertAll(request.Operators, terms => M3Operators.Read(terms, width));
    }

    private static M3Mitigator MitigatorOf(Call call)
    {
        var content = Encoding.Latin1.GetString(call.Attachments[2].Span);
        if (Cached.TryGetValue(content, out var known))
            return known;

        var model = Doubles(call.Attachments[2]);
        var bits = BitsOf(model);
        var mitigator = new M3Mitigator(bits, calibrationShots: model[0] == 0 ? null : (long)model[0]);
        if (Cached.Count >= MostCached)
            Cached.Clear();
        Cached[content] = mitigator;
        return mitigator;
    }

    private static M3Bit[] BitsOf(double[] model)
    {
        Require.That(model.Length % NumbersPerBit == 1, "Each qubit's matrix must be 2 by 2.");
        return [.. model.Skip(1).Chunk(NumbersPerBit).Select(bit => new M3Bit((int)bit[0], [bit[1..3], bit[3..]]))];
    }

    private static double[] Doubles(ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.Cast<byte, double>(bytes.Span).ToArray();

    private static byte[] Bytes(ReadOnlySpan<double> values) => MemoryMarshal.AsBytes(values).ToArray();

    private static IReadOnlyList<byte[]> Numbers(double[] values) => ["null"u8.ToArray(), Bytes(values)];
}
