using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>A row for each qubit, or for each qubit and date: our own columns, or those of IBM's downloads.</summary>
internal sealed class CalibrationTable(Csv table)
{
    public const string Shape =
        "a table with the columns qubit, spam0 and spam1, or qubit, readout0, readout1 and preparation, "
        + "or IBM's Qubit, Prob meas1 prep0 and Prob meas0 prep1";

    private const int MostRows = Limits.CalibrationRows;

    private static readonly string[] Needed = ["qubit", "spam0", "spam1"];

    private readonly CalibrationColumns _columns = new(table.Header!);
    private readonly InitErrors _initErrors = new();
    private List<CsvRow> _rows = [];

    public bool IsIbms => _columns.HasPlain("readoutassignmenterror");

    public string Dialect => IsIbms ? "ibmTable" : "table";

    public static CalibrationTable? Open(string text) =>
        Csv.Open(text, IsHeader) is { } table ? new CalibrationTable(table) : null;

    /// <summary>What keeps a table that names its qubits from being read; empty for any other text.</summary>
    public static string WhyNot(string text)
    {
        if (Csv.Open(text, NamesQubitOrErrors)?.Header is not { } header)
            return "";
        var columns = new CalibrationColumns(header);
        var listed = $"Its columns are {Require.List(header.Cells.Select(Require.Quote))}. ";
        if (columns.Has("qubit", "readout0", "readout1"))
        {
            return listed
                + "Add preparation; or if readout0 and readout1 were measured by preparing 0 and 1, and so include "
                + "the preparation error, rename them spam0 and spam1. ";
        }

        if (columns.Has("readout0", "readout1"))
            return listed + "It lacks qubit. ";
        var missing = Needed.Where(name => !columns.Has(name));
        return $"{listed}It lacks {string.Join(" and ", missing)}; spam0 is P(read 1 | asked for 0), "
            + "and spam1 the reverse. ";
    }

    public List<Calibration> Read(ReadingNotes notes)
    {
        var rows = _rows = [.. table.Rows.Take(MostRows + 1)];
        Require.That(rows.Count <= MostRows, $"The table has more than {MostRows:N0} rows, the limit. Split it.");
        _columns.CheckTimes(rows);
        CheckOneDevice(rows);
        var overruled = new SortedSet<int>();
        var qubits = rows.ConvertAll(row => Require.Within($"Line {row.Line}", () => ReadQubit(row, overruled, notes)));
        if (overruled.Count > 0)
        {
            notes.Unused(
                ["readout0", "readout1"],
                $"for qubit {Require.List(overruled)} they do not follow from spam0, spam1 and preparation, "
                    + "which were used. To use them, give preparation and remove spam0 and spam1."
            );
        }

        _initErrors.NoteUnusable(notes);
        var unread = _columns.Unread(rows).ToLookup(IsNamedLikeTime);
        notes.Unknown("column", unread[false], ColumnNames.Ours);
        notes.Unused(
            [.. unread[true]],
            "the time is taken from one column, whose values are written year first, as in 2026-01-05T06:00:00Z."
        );
        return DatedRows.ToCalibrations(qubits);
    }

    public static bool NamesQubitOrErrors(string[] headings) => NamesQubitOrErrors(new CsvRow(1, headings));

    private static bool IsHeader(CsvRow row)
    {
        var columns = new CalibrationColumns(row);
        return columns.Has(Needed) || columns.Has("qubit", "readout0", "readout1", "preparation");
    }

    private static bool NamesQubitOrErrors(CsvRow row)
    {
        var columns = new CalibrationColumns(row);
        return row.Cells.Length > 1 && (columns.Has("qubit") || columns.Has("spam0") || columns.Has("readout0"));
    }

    private static bool IsNamedLikeTime(string header) => ColumnNames.Of("measuredAt").Contains(Spelling.Plain(header));

    /// <summary>A history that was scraped from several machines would give each qubit the newest of any.</summary>
    private void CheckOneDevice(List<CsvRow> rows)
    {
        var names = rows.Select(row => _columns.Text(row, "device")).OfType<string>();
        var devices = names.Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        Require.That(
            devices.Count <= 1,
            $"The table has rows of {devices.Count} devices: {Require.List(devices.Select(Require.Quote))}. "
                + $"Keep those of one."
        );
    }

    private QubitCalibration ReadQubit(CsvRow row, SortedSet<int> overruled, ReadingNotes notes)
    {
        var number = notes.Qubit(_columns.Text(row, "qubit") ?? "");
        CalibrationCheck.CheckQubitNumber(number);
        var status = Json.Choice<QubitStatus>(_columns.Text(row, "status"), "status");
        var working = _columns.IsOperational(row) && status != QubitStatus.Dead;
        var parts = new SeparatedErrors(
            _columns.Rate(row, "readout0"),
            _columns.Rate(row, "readout1"),
            _columns.Rate(row, "preparation"),
            _columns.Rate(row, "leaked")
        );
        var hasCombined = _columns.Has("spam0", "spam1");
        var reported = hasCombined
            ? new ReportedQubit(number, _columns.Rate(row, "spam0"), _columns.Rate(row, "spam1"))
            : parts.Combined(number);
        if (hasCombined && parts.Contradict(reported))
            overruled.Add(number);
        var qubit = reported.ToCalibration(working) with
        {
            Preparation = parts.Preparation,
            Leaked = parts.Leaked,
            Covariance = hasCombined ? null : parts.Covariance(),
            MeasuredAt = _columns.Time(row, "measuredAt"),
            Simulated = _columns.Mark(row, "simulated"),
            PreparationSimulated = _columns.Mark(row, "preparationSimulated"),
            PreparationReported = _columns.Mark(row, "preparationReported"),
            Undated = _columns.Mark(row, "undated"),
            PreparationUndated = _columns.Mark(row, "preparationUndated"),
            UncalibratedGates = _columns.YesOrNo(row, "uncalibratedGates") ?? HasFailedPulse(row),
            MidCircuit = IbmGate.ReportedRead(_columns.Figure(row, "midCircuitError")),
        };
        return _initErrors.AddTo(qubit, _columns.Figure(row, "initError"));
    }

    /// <summary>Null if the table gives the error of neither pulse.</summary>
    private bool? HasFailedPulse(CsvRow row)
    {
        double?[] errors = [_columns.GateError(row, "xError", _rows), _columns.GateError(row, "sxError", _rows)];
        return errors.Max() is { } worst ? worst >= IbmGate.ErrorOfBroken : null;
    }
}
