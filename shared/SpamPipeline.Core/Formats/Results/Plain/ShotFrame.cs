using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>
/// A shot in each row and a bit in each column, bit 0 first: numpy.savetxt, or a data frame such as Cirq's result.data.
/// A frame's only column may hold whole keys instead.
/// </summary>
internal sealed class ShotFrame
{
    private const string CutShort = "The print is cut short, so shots are missing. Save the frame with to_csv().";

    private readonly TextFile _file;
    private readonly FrameLayout _layout;
    private readonly int[] _measured;
    private readonly int[] _unused;

    private ShotFrame(TextFile file, FrameLayout layout)
    {
        _file = file;
        _layout = layout;
        var first = layout.Table.Top[0];
        var others = layout.Others;
        _measured = Array.FindAll(others, column => Cells.IsBit(first[column]) || ShotLines.IsKey(first[column]));
        _unused = [.. others.Except(_measured)];
    }

    public bool HasIndex => _layout.Index.Length > 0;

    /// <summary>Whether the first rows of a table of two columns are all shots.</summary>
    public bool FitsTop
    {
        get
        {
            var top = _layout.Table.Top;
            if (!HasIndex)
                return _layout.Weight is null && top.All(row => _measured.All(column => Cells.IsBit(row[column])));
            var indexCountsUp = Cells.CountUp(top.Select(row => row[_layout.Index[0]]));
            var isNamed = _layout.Headings[_measured[0]] is not ("" or "0");
            var holdsBits = top.All(row => Cells.IsBit(row[_measured[0]]) || Cells.IsBinary(row[_measured[0]]));
            return (indexCountsUp || _layout.Headings[0].Length > 0) && (isNamed || holdsBits);
        }
    }

    private string Dialect => _layout.Table.Header is null && !HasIndex ? "shotRows" : "dataFrame";

    public static IEnumerable<Func<Counts>>? Open(TextFile file) => Find(file)?.Circuits();

    public static ShotFrame? Find(TextFile file)
    {
        var frame = FrameLayout.Find(file) is { } layout ? new ShotFrame(file, layout) : null;
        return frame is { _measured.Length: > 0 } && !frame.HoldsKeysInParts() ? frame : null;
    }

    public IEnumerable<Func<Counts>> Circuits()
    {
        var damaged = _layout.Table.Skipped.FirstOrDefault(CouldBeShot);
        Require.That(damaged is null, $"Line {damaged?.Line} is not a row of 0 and 1 like those below it.");
        Require.That(!IsCutShort(), CutShort);
        var columns = Chosen();
        return CircuitRows
            .Split(_layout.Table, _layout.Labels)
            .Select(rows => (Func<Counts>)(() => Read(rows, columns)));
    }

    /// <summary>A damaged first shot must not pass for a title.</summary>
    private bool CouldBeShot(CsvRow row) =>
        _layout.Table.Header is null && (Cells.StartsLikeOutcome(row[0]) || row.Cells.Any(Cells.IsBit));

    /// <summary>Under a title, the lines "01 1" are keys with a space between registers.</summary>
    private bool HoldsKeysInParts() =>
        _layout.Table.Delimiter == ' ' && !HasIndex && !_layout.Table.Top[0].Cells.All(Cells.IsBit);

    private bool IsCutShort() => _layout.Table.Top.Any(row => row.Cells.Any(cell => cell is ".." or "..."));

    private int[] Chosen()
    {
        if (_file.Format.Registers is null)
            return _measured;
        Require.That(_layout.Table.Header is not null, "The table has no header to choose from; leave registers out.");
        var names = Array.ConvertAll(_measured, column => _layout.Headings[column]);
        var chosen = RegisterChoice.Choose(names, ordered: true, _file.Format);
        return [.. chosen.Select(name => _measured[Array.IndexOf(names, name)])];
    }

    private Counts Read(CircuitRows rows, int[] columns)
    {
        var holdsKeys = columns is [var only] && !Cells.IsSpelledBit(_layout.Table.Top[0][only]);
        var tally = holdsKeys ? TallyKeys(rows, columns[0]) : TallyBits(rows, columns);
        var unused = Doubts.UnusedColumns([.. _unused.Select(column => _layout.Headings[column])]);
        return tally.ToCounts(_file.Format, Dialect, rows.Name, [.. unused, .. DoubtFirstRow()]);
    }

    private Tally TallyBits(CircuitRows rows, int[] columns)
    {
        if (IsBooleanArray(columns))
            BooleanRows.RequireOrder(_file.Format.BitOrder, columns.Length);
        var tally = Tally.InOrder(_file.Format.BitOrder ?? BitOrder.Left, rows.Count);
        var key = new char[columns.Length];
        var weight = _layout.Weight;
        rows.Read(row =>
        {
            for (var bit = 0; bit < key.Length; bit++)
                key[bit] = Cells.Bit(row[columns[bit]]) ?? throw NotABit(row, columns[bit]);
            tally.Add(key, Weight(row, weight));
        });
        return tally;
    }

    /// <summary>Columns that the user has named or chosen are in the user's order, and not in an SDK's.</summary>
    private bool IsBooleanArray(int[] columns) =>
        _file.Format.Registers is null
        && columns.All(column => _layout.Headings[column].All(char.IsAsciiDigit))
        && columns.Any(column => Cells.IsBoolean(_layout.Table.Top[0][column]));

    private Tally TallyKeys(CircuitRows rows, int column)
    {
        var format = _file.Format;
        if (format.Radix is null && HoldsWholeNumbers(rows, column))
        {
            Require.That(
                format.BitOrder is not null,
                $"The column {Name(column)} holds whole numbers. If each is a shot, give bitOrder: left for Cirq, "
                    + $"right for Qiskit. If they are counts, name the columns outcome and count."
            );
            format = format with { Radix = Radix.Decimal };
        }

        var tally = new Tally(_file.Width, format, rows.Count);
        var weight = _layout.Weight;
        rows.Read(row =>
        {
            var count = Weight(row, weight);
            tally.Add(Cells.Bare(row[column]), count);
        });
        return tally;
    }

    private static double Weight(CsvCursor row, int? column) => column is { } given ? Cells.Count(row[given]) : 1;

    private static bool HoldsWholeNumbers(CircuitRows rows, int column)
    {
        var found = false;
        rows.Read(row => found |= Cells.IsWhole(row[column]) && !Cells.IsBinary(row[column]));
        return found;
    }

    private string Name(int column) =>
        _layout.Headings[column] is { Length: > 0 } heading ? Require.Quote(heading) : $"{column + 1}";

    private InvalidInputException NotABit(CsvCursor row, int column)
    {
        var fault = $"The column {Name(column)} holds {Require.Quote(row[column].ToString())}, which is not 0 or 1.";
        if (_layout.Table.Header is null)
            return new($"{fault} Each row must be one shot, with a column for each bit.");
        return new(
            $"{fault} Name the columns of single bits in registers, or one column of whole keys. "
                + "For several of Cirq's keys, save cirq.to_json(result)."
        );
    }

    /// <summary>pandas heads two unnamed columns with 0,1, which is also a shot.</summary>
    private Warning[] DoubtFirstRow()
    {
        var table = _layout.Table;
        if (HasIndex || table is not { Header: null, Delimiter: ',', Top: [{ Cells: ["0", "1"] } first, ..] })
            return [];
        return
        [
            InputWarnings.Ambiguous(
                $"Line {first.Line} was read as a shot. If it is a data frame's header, remove it."
            ),
        ];
    }
}
