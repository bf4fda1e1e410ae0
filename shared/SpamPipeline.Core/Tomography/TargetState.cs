using System.Text.Json;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tomography;

/// <summary>Reads a tomography request's target, a state vector or a density matrix, as a density matrix.</summary>
internal static class TargetState
{
    private const int MostAmplitudes = 1 << StateTomography.MostQubits;

    public static ComplexMatrix Read(JsonElement target)
    {
        var real = target.Field("real") ?? target;
        var imag = target.Field("imag");
        return IsListOfRows(real) ? ReadMatrix(real, imag) : ReadVector(real, imag);
    }

    private static bool IsListOfRows(JsonElement element) =>
        element.ValueKind == JsonValueKind.Array
        && element.GetArrayLength() > 0
        && element[0].ValueKind == JsonValueKind.Array;

    private static ComplexMatrix ReadMatrix(JsonElement real, JsonElement? imag) =>
        new(Json.Read<double[][]>(real), imag is { } rows ? Json.Read<double[][]>(rows) : null);

    /// <summary>Gives |ψ⟩⟨ψ| for ψ = a + ib.</summary>
    private static ComplexMatrix ReadVector(JsonElement real, JsonElement? imag)
    {
        var a = Json.Read<double[]>(real);
        var b = imag is { } parts ? Json.Read<double[]>(parts) : new double[a.Length];
        Require.That(
            a.Length == b.Length && a.Length <= MostAmplitudes,
            "real and imag must have one entry for each basis state."
        );
        var realPart = Square(a.Length, (i, j) => a[i] * a[j] + b[i] * b[j]);
        var imagPart = Square(a.Length, (i, j) => b[i] * a[j] - a[i] * b[j]);
        return new ComplexMatrix(realPart, imagPart);
    }

    private static double[][] Square(int size, Func<int, int, double> entry)
    {
        double[] Row(int i) => [.. Enumerable.Range(0, size).Select(j => entry(i, j))];
        return [.. Enumerable.Range(0, size).Select(Row)];
    }
}
