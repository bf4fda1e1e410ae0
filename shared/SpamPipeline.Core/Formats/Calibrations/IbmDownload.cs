using System.Text;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>IBM's calibration CSV as a device. It holds what the configuration and the properties do.</summary>
internal sealed record IbmDownload(IbmConfiguration Configuration, IbmProperties Properties)
{
    private static readonly Dictionary<string, string> GateByColumn = new()
    {
        ["czerror"] = "cz",
        ["ecrerror"] = "ecr",
        ["cnoterror"] = "cx",
        ["cxerror"] = "cx",
    };

    public static IbmDownload Read(ReadOnlyMemory<byte> file)
    {
        var table = Csv.Open(TextInput.ToText(file), row =>
            row.HasColumn("qubit") && row.HasColumn([.. GateByColumn.Keys])
        )
            ?? throw new InvalidInputException(
                "The device's format is unknown. Known are a definition in JSON, IBM's configuration and properties, "
                    + "and IBM's calibration CSV, with the columns Qubit and CZ error, ECR error or CNOT error."
            );
        var rows = table.Rows.Take(Limits.DeviceQubits + 1).ToList();
        var reader = new RowReader(table.Header!, rows);
        var qubits = rows.Select(row => Require.Within($"Line {row.Line}", () => reader.Read(row)))
            .OrderBy(qubit => qubit.Number)
            .ToList();
        Require.That(
            qubits.Count > 0 && qubits.Index().All(qubit => qubit.Item.Number == qubit.Index),
            "The table must have one row for each qubit, from 0. Give IBM's whole download."
        );
        var couplers = qubits.SelectMany(qubit => qubit.Couplers).ToList();
        return new IbmDownload(
            new IbmConfiguration(
                qubits.Count,
                reader.Gates,
                [.. couplers.Select(gate => gate.Qubits)],
                Instructions: reader.OwnReads
            ),
            new IbmProperties(
                UpdatedAt: default,
                [.. qubits.Select(qubit => qubit.Values)],
                [.. qubits.SelectMany(qubit => qubit.Pulses), .. couplers]
            )
        );
    }

    /// <summary>Whether each coupler works. An import may be part of a download, and this is then null.</summary>
    public static CouplerCalibration[]? CouplersIn(string table)
    {
        try
        {
            return Read(Encoding.UTF8.GetBytes(table)).Properties.Couplers();
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private sealed record Qubit(int Number, IbmValue[] Values, IbmGate[] Pulses, IbmGate[] Couplers);

    private sealed class RowReader(CsvRow header, List<CsvRow> rows)
    {
        private readonly CalibrationColumns _columns = new(header);
        private readonly List<string> _gateColumns = GateColumns(header, rows);

        public string[] Gates => [.. _gateColumns.Select(column => GateByColumn[column])];

        public string[] OwnReads =>
            rows.Exists(row => _columns.Text(row, "midCircuitError") is not null)
                ? [IbmConfiguration.MidCircuitMeasure]
                : [];

        public Qubit Read(CsvRow row)
        {
            var qubit = QubitName.Number(_columns.Text(row, "qubit") ?? "");
            IbmValue[] values =
            [
                new("T1", Number(row, "t1us", "t1s"), "us"),
                new("T2", Number(row, "t2us", "t2s"), "us"),
                new("prob_meas1_prep0", _columns.Rate(row, "spam0")?.Value),
                new("prob_meas0_prep1", _columns.Rate(row, "spam1")?.Value),
                new("readout_error", Number(row, "readoutassignmenterror")),
                new("init_error", _columns.Figure(row, "initError")),
                new("operational", _columns.IsOperational(row) ? 1 : 0),
            ];
            var length = Number(row, "singlequbitgatelengthns");
            IbmGate[] pulses =
            [
                new("sx", [qubit], Parameters(_columns.GateError(row, "sxError", rows), length)),
                new("x", [qubit], Parameters(_columns.GateError(row, "xError", rows), length)),
            ];
            return new Qubit(qubit, values, pulses, Couplers(row, qubit));
        }

        /// <summary>A download can have the column of a gate that the machine lacks, left empty.</summary>
        private static List<string> GateColumns(CsvRow header, List<CsvRow> rows)
        {
            var present = GateByColumn.Keys.Where(name => header.HasColumn(name)).ToList();
            var filled = present.FindAll(name => rows.Exists(row => row[header.Column(name)].Length > 0));
            return filled.Count > 0 ? filled : [present[0]];
        }

        private static IbmValue[] Parameters(double? error, double? nanoseconds) =>
            [new("gate_error", error), new("gate_length", nanoseconds, "ns")];

        /// <summary>Reads "0_1:0.01; 0_2:0.02" or, with the row's own qubit left out, "1:0.01;2:0.02".</summary>
        private static Dictionary<int, double?> ByTarget(CsvRow row, int column, int qubit)
        {
            var values = new Dictionary<int, double?>();
            var entries = row[column]
                .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            foreach (var entry in entries)
            {
                var parts = entry.Split(':', StringSplitOptions.TrimEntries);
                Require.That(parts.Length == 2, $"{Require.Quote(entry)} is no coupling; write 1:0.01 or 0_1:0.01.");
                var pair = Array.ConvertAll(parts[0].Split('_'), QubitName.Number);
                Require.That(
                    pair.Length == 1 || (pair.Length == 2 && pair[0] == qubit),
                    $"The coupling {Require.Quote(entry)} is in the row of qubit {qubit}; move it to its first qubit's."
                );
                var isNew = values.TryAdd(pair[^1], (row with { Cells = parts }).Number(1));
                Require.That(isNew, $"The coupling to qubit {pair[^1]} is listed twice; keep one.");
            }

            return values;
        }

        /// <summary>A coupling with a length and no error was not calibrated, and counts as broken.</summary>
        private IbmGate[] Couplers(CsvRow row, int qubit)
        {
            var lengths = ByTarget(row, header.Column("gatelengthns", "gatetimens"), qubit);
            var measured = _gateColumns.SelectMany(MeasuredIn).ToList();
            var unmeasured = lengths.Keys.Except(measured.Select(gate => gate.Qubits[1]));
            return [.. measured, .. unmeasured.Select(target => To(target, Gates[0], error: null))];

            IEnumerable<IbmGate> MeasuredIn(string column) =>
                ByTarget(row, header.Column(column), qubit)
                    .Select(entry => To(entry.Key, GateByColumn[column], entry.Value));

            IbmGate To(int target, string gate, double? error) =>
                new(
                    gate,
                    [qubit, target],
                    Parameters(error ?? IbmGate.ErrorOfBroken, lengths.GetValueOrDefault(target))
                );
        }

        private double? Number(CsvRow row, params string[] names) => row.Number(header.Column(names));
    }
}
