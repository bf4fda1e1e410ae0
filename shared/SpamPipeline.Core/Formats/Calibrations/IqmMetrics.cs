using System.Text.Json;
using System.Text.RegularExpressions;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>IQM's quality metric set: a list of observations, each named by a path.</summary>
internal static partial class IqmMetrics
{
    public const string Shape = "IQM's quality metrics";

    /// <summary>The gate that a circuit's measurement runs as.</summary>
    private const string UsualGate = "measure";

    public static bool Matches(JsonElement root) => root.Field("observations")?.First()?.Field("dut_field") is not null;

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        Require.That(!Typed.IsTrue(root, "invalid"), "IQM marks this whole set of metrics as invalid; use another.");
        var all = Typed.Items(root, "observations").Select(Observation.OfReadout).OfType<Observation>().ToList();
        Require.That(
            all.Count > 0,
            "These observations of IQM's hold no readout errors, such as "
                + "metrics.ssro.measure.constant.QB1.error_0_to_1. Save the quality metrics, not the calibration set."
        );
        notes.Unused(Paths(all.Where(observation => observation.IsInvalid)), "IQM marks that as invalid.");

        var measurements = all.OrderByDescending(observation => observation.Gate == UsualGate)
            .GroupBy(observation => (observation.Qubit, observation.Gate, observation.Implementation))
            .Select(group => new Measurement([.. group], Report(notes.Qubit(group.Key.Qubit), group)))
            .OrderByDescending(measurement => measurement.Report.HasBothErrors)
            .ThenByDescending(measurement => measurement.Report.Fidelity is not null)
            .ToList();
        var chosen = measurements.DistinctBy(measurement => measurement.Report.Qubit).ToList();
        var others = measurements.Except(chosen).SelectMany(measurement => measurement.Observations);
        notes.Unused(
            Paths(others.Where(observation => !observation.IsInvalid)),
            $"a qubit takes its first complete set of errors, those of the gate {UsualGate} before others. "
                + "To use these, remove the rest."
        );
        var newest = chosen.SelectMany(measurement => measurement.Observations).Max(observation => observation.Time);
        return new Calibration
        {
            MeasuredAt = newest ?? Typed.Time(root, "end_timestamp") ?? Typed.Time(root, "created_timestamp"),
            Qubits = ReportedQubit.Best(chosen.Select(measurement => measurement.Report), notes),
        };
    }

    private static string[] Paths(IEnumerable<Observation> observations) =>
        [.. observations.Select(observation => observation.Path)];

    private static ReportedQubit Report(int qubit, IEnumerable<Observation> observations)
    {
        var valid = observations.Where(observation => !observation.IsInvalid).ToLookup(each => each.Quantity);
        return new ReportedQubit(qubit, Only("error_0_to_1"), Only("error_1_to_0"), Only("fidelity"));

        Estimate? Only(string quantity)
        {
            var values = valid[quantity].Select(each => Require.Within(Require.Quote(each.Path), each.Value)).ToList();
            Require.That(
                values.Distinct().Count() <= 1,
                $"{Require.Quote(valid[quantity].First().Path)} has two different values; keep one."
            );
            return values.FirstOrDefault();
        }
    }

    /// <summary>Single-shot readout: metrics.ssro.GATE.IMPLEMENTATION.QUBIT.QUANTITY, and perhaps a suffix.</summary>
    [GeneratedRegex(
        @"^metrics\.ssro\.(?<gate>\w+)\.(?<implementation>\w+)\.(?<qubit>QB[0-9]+)\."
            + "(?<quantity>error_0_to_1|error_1_to_0|fidelity)(?<suffix>:.*)?$"
    )]
    private static partial Regex ReadoutPath();

    /// <summary>One way to measure one qubit.</summary>
    private sealed record Measurement(Observation[] Observations, ReportedQubit Report);

    private sealed class Observation(JsonElement entry, Match path)
    {
        public string Path => path.Value;

        public string Gate => path.Groups["gate"].Value;

        public string Implementation => path.Groups["implementation"].Value + path.Groups["suffix"].Value;

        public string Qubit => path.Groups["qubit"].Value;

        public string Quantity => path.Groups["quantity"].Value;

        public bool IsInvalid => Typed.IsTrue(entry, "invalid");

        public DateTimeOffset? Time => IsInvalid ? null : Typed.Time(entry, "created_timestamp");

        public static Observation? OfReadout(JsonElement entry)
        {
            var path = ReadoutPath().Match(Typed.Text(entry, "dut_field") ?? "");
            return path.Success ? new Observation(entry, path) : null;
        }

        public Estimate? Value()
        {
            var unit = Typed.Text(entry, "unit") ?? "";
            Require.That(unit == "", $"its unit is {Require.Quote(unit)}; give a fraction, with an empty unit.");
            return Typed.Number(entry, "value") is { } value ? new(value, Typed.Number(entry, "uncertainty")) : null;
        }
    }
}
