using System.Text.RegularExpressions;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>The columns of a calibration table, by our name, with the other names that plainly mean the same.</summary>
internal static partial class ColumnNames
{
    private static readonly string[] StdErrorEndings = ["stderror", "stderr", "standarderror", "se", "uncertainty"];

    private static readonly Dictionary<string, string[]> Rates = new()
    {
        ["spam0"] = ["probmeas1prep0", "p1given0", "pmeas1prep0", "error0to1", "readouterror0to1"],
        ["spam1"] = ["probmeas0prep1", "p0given1", "pmeas0prep1", "error1to0", "readouterror1to0"],
        ["preparation"] = ["prep", "preparationerror", "preperror", "statepreparation", "statepreparationerror"],
        ["readout0"] = [],
        ["readout1"] = [],
        ["leaked"] = [],
    };

    /// <summary>The time of the calibration comes before that of the download, since a table may have both.</summary>
    private static readonly string[] Times =
    [
        "measuredat",
        .. "calibrationtimestamp calibrationtime calibrationdate lastupdatedate lastupdated lastcalibrated".Split(' '),
        .. "timestamp datetime date time snapshotutc calibratedat timestamputc updatedat".Split(' '),
        .. "scrapedat fetchedat retrievedat collectedat downloadedat".Split(' '),
    ];

    private static readonly Dictionary<string, string[]> Spellings = AllSpellings();

    /// <summary>The columns of IBM's downloads that have no bearing on the two errors.</summary>
    private static readonly HashSet<string> OfIbm =
    [
        .. new[]
        {
            "T1",
            "T2",
            "T1 (us)",
            "T2 (us)",
            "T1 (µs)",
            "T2 (µs)",
            "Frequency (GHz)",
            "Anharmonicity (GHz)",
            "Readout assignment error",
            "Readout error",
            "Readout length (ns)",
            "ID error",
            "RX error",
            "Z-axis rotation (rz) error",
            "√x (sx) error",
            "Pauli-X error",
            "Single-qubit Pauli-X error",
            "Single-qubit gate length (ns)",
            "CNOT error",
            "CX error",
            "CZ error",
            "ECR error",
            "RZZ error",
            "Gate time (ns)",
            "Gate length (ns)",
        }.Select(Spelling.Plain),
    ];

    public static IReadOnlyCollection<string> Ours => Spellings.Keys;

    /// <summary>The plain spellings of a column, ours first.</summary>
    public static string[] Of(string ourName) => Spellings[ourName];

    public static bool IsOrdinary(string header) =>
        OfIbm.Contains(Spelling.Plain(header)) || OtherInstruction().IsMatch(Spelling.Plain(header));

    /// <summary>IBM gives each variant of an instruction a column, such as XSLOW error or MEASURE_2 error.</summary>
    [GeneratedRegex("^(xslow|measure|reset|measurereset)[0-9]*(error|lengthns)$")]
    private static partial Regex OtherInstruction();

    private static Dictionary<string, string[]> AllSpellings()
    {
        var all = new Dictionary<string, string[]>
        {
            ["qubit"] = ["qubit", "physicalqubit", "qubitindex", "qubitid", "qubitname", "qubits", "q"],
            ["measuredAt"] = Times,
            ["device"] = ["device", "devicename", "deviceid", "backend", "backendname", "backendid", "machine"],
            ["status"] = ["status"],
            ["operational"] = ["operational"],
            ["simulated"] = ["simulated"],
            ["preparationSimulated"] = ["preparationsimulated"],
            ["preparationReported"] = ["preparationreported"],
            ["undated"] = ["undated"],
            ["preparationUndated"] = ["preparationundated"],
            ["uncalibratedGates"] = ["uncalibratedgates"],
            ["initError"] = ["initerror", "initializationerror"],
            ["midCircuitError"] = ["measure2error"],
            ["sxError"] = ["xsxerror", "sxerror"],
            ["xError"] = ["paulixerror", "singlequbitpaulixerror"],
        };
        foreach (var (rate, synonyms) in Rates)
        {
            string[] names = [rate, .. synonyms];
            all[rate] = names;
            all[rate + "StdError"] = [.. names.SelectMany(name => StdErrorEndings.Select(ending => name + ending))];
            foreach (var ending in new[] { "Lower", "Upper", "MeasuredAt" })
                all[rate + ending] = [.. names.Select(name => name + Spelling.Plain(ending))];
        }

        return all;
    }
}
