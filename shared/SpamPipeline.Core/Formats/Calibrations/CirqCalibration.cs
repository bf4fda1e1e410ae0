using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Cirq's two readout calibrations, as cirq.to_json writes them.</summary>
internal static class CirqCalibration
{
    public const string Shape = "cirq.to_json of TensoredConfusionMatrices or SingleQubitReadoutCalibrationResult";

    private const string Matrices = "confusion_matrices";
    private const string Groups = "measure_qubits";
    private const string Errors0 = "zero_state_errors";
    private const string Errors1 = "one_state_errors";

    private static readonly string[] Shared = ["cirq_type", "repetitions", "timestamp"];

    public static bool Matches(JsonElement root) =>
        root.Field("cirq_type") is not null && (root.Field(Matrices) ?? root.Field(Errors0)) is not null;

    /// <summary>Cirq writes 0 for the time and the repetitions of data that no experiment gave.</summary>
    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        if (root.Whole<long>("repetitions") is not (null or 0) and var repetitions)
            notes.Shots ??= repetitions;
        var calibration = root.Field(Matrices) is null ? FromErrors(root, notes) : FromMatrices(root, notes);
        return calibration with { MeasuredAt = UnixTime.Of(Typed.Number(root, "timestamp") ?? 0) };
    }

    private static Calibration FromErrors(JsonElement root, ReadingNotes notes)
    {
        notes.UnknownFields(root, [Errors0, Errors1, .. Shared]);
        var errors0 = Errors(root, Errors0);
        var errors1 = Errors(root, Errors1);
        var numbers = CirqQubits.Numbers(errors0.Values.Select(entry => entry.Qubit), notes);
        Require.That(
            errors0.Keys.ToHashSet().SetEquals(errors1.Keys),
            $"{Errors0} and {Errors1} must list the same qubits."
        );
        var qubits = numbers.Select(qubit =>
            new ReportedQubit(qubit.Value, errors0[qubit.Key].Error, errors1[qubit.Key].Error).ToCalibration()
        );
        return new Calibration { Qubits = [.. qubits] };
    }

    private static Dictionary<string, (JsonElement Qubit, Estimate Error)> Errors(JsonElement root, string field)
    {
        var errors = new Dictionary<string, (JsonElement, Estimate)>();
        foreach (var pair in Typed.Items(root, field))
        {
            Require.That(
                pair.First() is not null && pair.GetArrayLength() == 2,
                $"{field} must hold pairs of a qubit and its error."
            );
            var name = CirqQubits.Name(pair[0]);
            var isNew = errors.TryAdd(name, (pair[0], new Estimate(Typed.AsNumber(pair[1], "An error"))));
            Require.That(isNew, $"{field} lists {Require.Quote(name)} twice; keep one.");
        }

        return errors;
    }

    private static Calibration FromMatrices(JsonElement root, ReadingNotes notes)
    {
        notes.UnknownFields(root, [Matrices, Groups, .. Shared]);
        var matrices = Typed.Items(root, Matrices);
        var groups = Typed.Items(root, Groups);
        Require.That(
            matrices.Length == groups.Length && groups.Concat(matrices).All(list => list.First() is not null),
            $"{Matrices} must hold a matrix for each list of qubits in {Groups}."
        );
        var measured = groups.SelectMany(group => group.EnumerateArray()).ToList();
        var numbers = CirqQubits.Numbers(measured, notes);
        Require.That(numbers.Count == measured.Count, $"{Groups} lists a qubit twice; keep one.");
        Require.That(numbers.Count <= Limits.DeviceQubits, $"{Groups} has over {Limits.DeviceQubits:N0} qubits.");
        var fits = groups.Zip(matrices, Fit).ToList();
        return new Calibration
        {
            Qubits = [.. fits.SelectMany(fit => fit.Qubits)],
            Clusters = Joined(fits.Select(fit => fit.Clusters)),
            ClusterSearches = Joined(fits.Select(fit => fit.ClusterSearches)),
            Warnings = Joined(fits.Select(fit => fit.Warnings)),
        };

        // A group's first qubit is the highest bit of an index.
        Calibration Fit(JsonElement group, JsonElement matrix)
        {
            int[] qubits = [.. group.EnumerateArray().Select(qubit => numbers[CirqQubits.Name(qubit)]).Reverse()];
            var entries = JointMatrixFile.Entries(matrix, notes, rowsArePrepared: true);
            Require.That(
                entries.Length == Math.Pow(2, qubits.Length),
                $"A matrix has {entries.Length} rows, which does not fit its {qubits.Length} qubits in {Groups}."
            );
            return PreparedFit.Of(new JointMatrix(qubits, entries), notes);
        }
    }

    private static List<T>? Joined<T>(IEnumerable<IReadOnlyList<T>?> lists) =>
        lists.SelectMany(list => list ?? []).Distinct().ToList() is [_, ..] all ? all : null;
}
