using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Requests;

internal sealed record BasisRequest(string Basis, CountsSource Counts, long? Shots = null, int? Circuit = null)
{
    /// <summary>What messages call it.</summary>
    internal string Place => $"Basis {Require.Quote(Basis)}";
}

/// <summary>The body of POST /tomography. The command line's file is the same, without what its flags give.</summary>
internal sealed record TomographyRequest : CountsFormat
{
    public string? Device { get; init; }

    [Most(RequestQubits.MostEntries)]
    public RequestQubits? Qubits { get; init; }

    /// <summary>The counts in every one of the 3ⁿ bases.</summary>
    public required IReadOnlyList<BasisRequest> Settings { get; init; }

    /// <summary>Maximum likelihood by default.</summary>
    public TomographyEstimator? Estimator { get; init; }

    /// <summary>
    /// By default the best that is stored for each qubit. One that was never measured is refused, and one that was set
    /// aside gives way to the next best.
    /// </summary>
    public DetectorSource? Detector { get; init; }

    /// <summary>A state vector or a density matrix: {"real":…,"imag":…}, or a plain list if it is real.</summary>
    public JsonElement? Target { get; init; }

    /// <summary>The share of themselves by which the errors may have moved, if the caller knows it.</summary>
    public double? Drift { get; init; }

    /// <summary>The calibration to use; by default the latest, or with at the last measured by then.</summary>
    public string? CalibrationId { get; init; }

    /// <summary>When the counts were taken; by default now.</summary>
    public DateTimeOffset? At { get; init; }

    public TomographyResult Run(Calibration calibration, CountsContext context)
    {
        var estimator = Estimator ?? TomographyEstimator.Mle;
        var given = Qubits?.OfOne(chosen: null);
        if (given is not null)
            StateTomography.CheckSizes(given.Qubits, estimator);
        Require.NoNulls(Settings, "settings");
        Require.That(Settings.Count > 0, "settings is empty; give the counts in each basis.");
        var (first, qubits) = ReadFirst(Settings[0], given);
        Counts[] counts = [first, .. Settings.Skip(1).Select(setting => ReadFurther(setting, qubits))];
        var settings = Settings.Zip(counts, (setting, read) => new BasisCounts(setting.Basis, qubits.Keep(read)));
        var options = new TomographyOptions
        {
            Estimator = estimator,
            Detector = Detector,
            Target = Target is { } target ? Require.Within("target", () => TargetState.Read(target)) : null,
            CountsTime = context.Time,
            OnSimulator = context.Occasion.OnSimulator,
            Drift = Drift,
        };
        foreach (var ofSetting in counts)
            Twirls.RefuseMasks(ofSetting);
        var result = StateTomography.Reconstruct(calibration, qubits.Qubits, settings, options);
        var ofInput = InputWarnings.Of(Settings.Select(setting => setting.Place).Zip(counts), qubits);
        return result with
        {
            Input = InputSummary.Of(counts, qubits),
            Warnings = context.WithAlerts(ofInput.Concat(result.Warnings), qubits.Qubits),
        };
    }

    /// <summary>The first setting settles the qubits, where the request leaves them or their width open.</summary>
    private MappedCounts ReadFirst(BasisRequest setting, QubitMap? given)
    {
        Counts Read(int? width) => setting.Counts.Read(width, FormatOf(setting));
        return Require.Within(setting.Place, () => MappedCounts.Read(Read, given));
    }

    private Counts ReadFurther(BasisRequest setting, QubitMap qubits) =>
        Require.Within(setting.Place, () => MappedCounts.ReadAlike(setting.Counts, FormatOf(setting), qubits));

    private TomographyRequest FormatOf(BasisRequest setting) =>
        this with
        {
            Shots = setting.Shots ?? Shots,
            Circuit = setting.Circuit,
        };
}
