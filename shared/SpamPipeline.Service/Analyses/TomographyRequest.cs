using System.Text.Json;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Service.Analyses;

internal sealed record BasisRequest(string Basis, JsonElement Counts, long? Shots = null, int? Circuit = null);

/// <summary>The body of POST /tomography. The command line's file is the same, without what its flags give.</summary>
internal sealed record TomographyRequest : CountsFormat
{
    public string? Device { get; init; }

    public IReadOnlyList<int>? Qubits { get; init; }

    public required IReadOnlyList<BasisRequest> Settings { get; init; }

    public TomographyEstimator? Estimator { get; init; }

    public DetectorSource? Detector { get; init; }

    /// <summary>A state vector or a density matrix: {"real":…,"imag":…}, or a plain list if it is real.</summary>
    public JsonElement? Target { get; init; }

    public string? CalibrationId { get; init; }

    public DateTimeOffset? At { get; init; }

    public TomographyResult Run(Calibration calibration, DateTimeOffset now)
    {
        Require.That(
            Qubits is not null,
            "The request lacks qubits: the physical qubit measured into each classical bit, from bit 0."
        );
        Require.NoNulls(Settings, "settings");
        var settings = Settings.Select(setting => new BasisCounts(
            setting.Basis,
            Require.Within($"Basis {Require.Quote(setting.Basis)}", () =>
                CountsReader.Read(
                    setting.Counts,
                    Qubits.Count,
                    this with
                    {
                        Shots = setting.Shots ?? Shots,
                        Circuit = setting.Circuit,
                    }
                )
            )
        ));
        return StateTomography.Reconstruct(
            calibration,
            Qubits,
            settings,
            new TomographyOptions
            {
                Estimator = Estimator ?? TomographyEstimator.Mle,
                Detector = Detector,
                Target = Target is { } target ? Require.Within("target", () => Matrix(target)) : null,
                CountsTime = At ?? now,
            }
        );
    }

    private static ComplexMatrix Matrix(JsonElement target)
    {
        var (real, imag) = (target.Field("real") ?? target, target.Field("imag"));
        if (
            real.ValueKind == JsonValueKind.Array
            && real.GetArrayLength() > 0
            && real[0].ValueKind == JsonValueKind.Array
        )
        {
            return new ComplexMatrix(
                Json.Read<double[][]>(real),
                imag is { } rows ? Json.Read<double[][]>(rows) : null
            );
        }

        var a = Json.Read<double[]>(real);
        var b = imag is { } parts ? Json.Read<double[]>(parts) : new double[a.Length];
        Require.That(a.Length == b.Length && a.Length <= 64, "real and imag must have one entry for each basis state.");
        double[][] Outer(Func<int, int, double> entry) =>
            [.. a.Select((_, i) => a.Select((_, j) => entry(i, j)).ToArray())];
        return new ComplexMatrix(
            Outer((i, j) => a[i] * a[j] + b[i] * b[j]),
            Outer((i, j) => b[i] * a[j] - a[i] * b[j])
        );
    }
}
