using System.Text.Json;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Requests;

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

    public TomographyResult Run(Calibration calibration, CountsContext context)
    {
        Require.That(
            Qubits is not null,
            "The request lacks qubits: the physical qubit measured into each classical bit, from bit 0."
        );
        Require.NoNulls(Settings, "settings");
        var settings = Settings.Select(setting => Read(setting, Qubits.Count));
        var options = new TomographyOptions
        {
            Estimator = Estimator ?? TomographyEstimator.Mle,
            Detector = Detector,
            Target = Target is { } target ? Require.Within("target", () => TargetState.Read(target)) : null,
            CountsTime = context.Time,
        };
        var result = StateTomography.Reconstruct(calibration, Qubits, settings, options);
        return result with { Warnings = context.WithAlerts(result.Warnings, Qubits) };
    }

    private BasisCounts Read(BasisRequest setting, int width)
    {
        var format = this with { Shots = setting.Shots ?? Shots, Circuit = setting.Circuit };
        var place = $"Basis {Require.Quote(setting.Basis)}";
        var counts = Require.Within(place, () => CountsReader.Read(setting.Counts, width, format));
        return new BasisCounts(setting.Basis, counts);
    }
}
