using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>Amazon Braket's device properties, whole or only the standardized or the provider's section.</summary>
internal static class BraketProperties
{
    public const string Shape = "Braket's device properties";

    private const string Error0 = "READOUT_ERROR_0_TO_1";
    private const string Error1 = "READOUT_ERROR_1_TO_0";
    private const string Mean = "READOUT";

    public static bool Matches(JsonElement root)
    {
        var standardized = Section(root, "standardized");
        var byQubit = standardized.Field("oneQubitProperties") ?? ProviderQubits(Section(root, "provider"));
        return byQubit?.ValueKind == JsonValueKind.Object
            || standardized.Field("readoutFidelity")?.ValueKind == JsonValueKind.Array;
    }

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        var standardized = Section(root, "standardized");
        var qubits = Typed.Entries(standardized, "oneQubitProperties");
        var kinds = qubits.SelectMany(qubit => Typed.Items(qubit.Value, "oneQubitFidelity")).Select(KindOf);
        string[] used = [Error0, Error1, Mean];
        notes.Unknown("fidelity", kinds.Where(IsOfReadout).Except(used), used);

        var provider = Section(root, "provider");
        var ofProvider = Typed
            .Entries(provider.Field("properties"), "one_qubit")
            .Concat(Typed.Entries(provider.Field("specs"), "1Q"));
        List<ReportedQubit> reports =
        [
            .. qubits.Select(qubit => Standardized(notes.Qubit(qubit.Name), qubit.Value)),
            .. ofProvider.Select(qubit => OfProvider(notes.Qubit(qubit.Name), qubit.Value)),
        ];
        reports.AddRange(DeviceWide(root, [.. reports.Select(report => report.Qubit)]));
        return new Calibration
        {
            MeasuredAt = Typed.Time(standardized, "updatedAt") ?? Typed.Time(root.Field("service"), "updatedAt"),
            Qubits = ReportedQubit.Best(reports, notes),
        };
    }

    private static JsonElement Section(JsonElement root, string name) => root.Field(name) ?? root;

    /// <summary>IQM and OQC list their qubits under properties, and Rigetti under specs.</summary>
    private static JsonElement? ProviderQubits(JsonElement provider) =>
        provider.Field("properties")?.Field("one_qubit") ?? provider.Field("specs")?.Field("1Q");

    private static string KindOf(JsonElement entry) => Typed.Text(entry.Field("fidelityType"), "name") ?? "";

    private static bool IsOfReadout(string kind) =>
        kind.Contains(Mean, StringComparison.OrdinalIgnoreCase)
        || kind.Contains("SPAM", StringComparison.OrdinalIgnoreCase);

    /// <summary>The entries of the two errors hold an error, although their field is named fidelity.</summary>
    private static ReportedQubit Standardized(int qubit, JsonElement properties)
    {
        var entries = Typed.Items(properties, "oneQubitFidelity").ToLookup(KindOf);
        return new ReportedQubit(qubit, Only(Error0), Only(Error1), Only(Mean));

        Estimate? Only(string kind)
        {
            var values = entries[kind].Select(Value).Distinct().ToList();
            Require.That(values.Count <= 1, $"Qubit {qubit} has two different entries for {kind}; keep one.");
            return values.FirstOrDefault();
        }
    }

    private static Estimate? Value(JsonElement entry) =>
        Typed.Number(entry, "fidelity") is { } value ? new(value, Typed.Number(entry, "standardError")) : null;

    private static ReportedQubit OfProvider(int qubit, JsonElement properties)
    {
        return new ReportedQubit(qubit, Rate("readout_error_0_to_1"), Rate("readout_error_1_to_0"), Rate("fRO"));

        Estimate? Rate(string name) => Typed.Number(properties, name) is { } value ? new(value) : null;
    }

    /// <summary>Version 3 of the standardized section has one readout fidelity for all qubits.</summary>
    private static IEnumerable<ReportedQubit> DeviceWide(JsonElement root, int[] listed)
    {
        var fidelities = Typed.Items(Section(root, "standardized"), "readoutFidelity");
        if (fidelities.Length == 0)
            return [];
        Require.That(fidelities.Length == 1, "readoutFidelity has several entries; keep one.");
        var qubits = listed.Length > 0 ? listed : Enumerable.Range(0, QubitCount(root));
        return qubits.Select(qubit => new ReportedQubit(qubit, null, null, Value(fidelities[0])));
    }

    private static int QubitCount(JsonElement root)
    {
        var count = root.Field("paradigm")?.Whole<int>("qubitCount");
        Require.That(
            count is >= 1 and <= Limits.DeviceQubits,
            "The document does not say which qubits it has. Give the device's whole properties, with its paradigm."
        );
        return count.Value;
    }
}
