using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;

namespace SpamPipeline.Core.Measurements;

/// <summary>Collects counts by keys written as text. The first key sets the style for all.</summary>
internal sealed class KeyedCounts(int? width, CountsFormat format, int capacity = 4)
{
    private const string RadixRemedy =
        "If a spreadsheet dropped leading zeros, set radix to binary; "
        + "if the keys are whole numbers, set radix to decimal and give bitOrder.";

    private const int MostCharactersPerBit = 3;
    private const int PrefixLength = 2;

    /// <summary>More than a message shows, so that a longer key is still marked as shortened.</summary>
    private const int LongestQuotedKey = 100;

    private OutcomeTable? _table;
    private ulong[] _outcome = [];
    private char[] _digits = [];
    private Kind _kind;

    private enum Kind
    {
        Plain,
        Tuple,
        Binary,
        Hex,
        Decimal,
        Eigenvalue,
    }

    /// <summary>The outcome that was read last.</summary>
    public ReadOnlySpan<ulong> Last => _outcome;

    public int Width => _table?.Width ?? 0;

    /// <summary>Which end of the keys is taken as bit 0.</summary>
    public BitOrder Order => format.BitOrder ?? (_kind == Kind.Tuple ? BitOrder.Left : BitOrder.Right);

    /// <summary>The first key, if it has separators between registers.</summary>
    public string? Template { get; private set; }

    public void Add(ReadOnlySpan<char> key, double count)
    {
        Require.That(
            double.IsFinite(count) && count >= 0,
            $"The count of {Quote(key)} is {count}; a count cannot be negative or infinite."
        );
        Read(key);
        var isNew = _table!.Add(_outcome, count);
        Require.That(isNew, $"The outcome {Quote(key)} appears twice; add its counts together.");
    }

    public Counts ToCounts()
    {
        var table = _table ?? new OutcomeTable(width: 1);
        return new Counts(table.ToOutcomes(), new KeyStyle(format.ReplyOrder(), Template), format.Shots);
    }

    /// <summary>Decodes a key into <see cref="Last"/>.</summary>
    public void Read(ReadOnlySpan<char> key)
    {
        key = key.Trim();
        var kind = KindOf(key);
        if (_table is null)
            Begin(key, kind);
        Require.That(
            kind == _kind,
            $"The key {Quote(key)} is not written like the first key; use one style throughout."
        );
        Array.Clear(_outcome);
        var digits = Digits(key);
        Require.That(!digits.IsEmpty, $"The key {Quote(key)} has no digits.");
        switch (kind)
        {
            case Kind.Hex or Kind.Decimal:
                ReadNumber(key, digits);
                break;
            case Kind.Eigenvalue:
                ReadEigenvalue(key, digits);
                return;
            default:
                ReadBinary(key, digits);
                break;
        }

        if (Order == BitOrder.Left)
            Bits.Reverse(_outcome, Width);
    }

    private static string Quote(ReadOnlySpan<char> key) =>
        Require.Quote(key[..Math.Min(key.Length, LongestQuotedKey)].ToString());

    private static bool HasHexPrefix(ReadOnlySpan<char> key) => key is ['0', 'x' or 'X', ..];

    private static bool HasBinaryPrefix(ReadOnlySpan<char> key) => key is ['0', 'b' or 'B', ..];

    private static bool IsBracketed(ReadOnlySpan<char> key) => key is ['(' or '[', .., ')' or ']'];

    private static string NotBinaryRemedy(ReadOnlySpan<char> digits)
    {
        if (digits[0] == '-')
            return "If the keys are one qubit's eigenvalues, set radix to eigenvalue.";
        if (digits.Contains("E+", StringComparison.OrdinalIgnoreCase))
            return "A spreadsheet turned it into a number and lost its digits; save the column as text.";
        if (digits.ContainsAnyInRange('g', 'z') || digits.ContainsAnyInRange('G', 'Z'))
            return "If it is no outcome, remove it.";
        return "If the keys are numbers, set radix to decimal or hex, and give bitOrder. "
            + "Levels above 1 cannot be mitigated.";
    }

    private Kind KindOf(ReadOnlySpan<char> key) =>
        format.Radix switch
        {
            Radix.Hex => Kind.Hex,
            Radix.Decimal => Kind.Decimal,
            Radix.Eigenvalue => Kind.Eigenvalue,
            null when HasHexPrefix(key) => Kind.Hex,
            _ when IsBracketed(key) => Kind.Tuple,
            Radix.Binary => Kind.Binary,
            _ when HasBinaryPrefix(key) => Kind.Binary,
            _ => Kind.Plain,
        };

    private void Begin(ReadOnlySpan<char> key, Kind kind)
    {
        _kind = kind;
        var showsItsWidth = kind is Kind.Plain or Kind.Tuple;
        var bits = showsItsWidth ? Digits(key).Length : width;
        Require.That(
            bits is not null,
            $"Keys such as {Quote(key)} do not show how many bits they have; list the qubits."
        );
        Require.That(
            bits is > 0 and <= Limits.DeviceQubits,
            $"The key {Quote(key)} has {bits} bits; a key has 1 to {Limits.DeviceQubits}."
        );
        Require.That(
            kind != Kind.Decimal || format.BitOrder is not null,
            "Whole-number keys need bitOrder: "
                + "right if bit 0 is the least significant (Qiskit, IonQ), left if it is the most (Cirq)."
        );
        Require.That(
            kind != Kind.Eigenvalue || bits == 1,
            "Eigenvalues of several qubits have lost the bits that mitigation needs; give the counts of bit strings."
        );
        Require.That(
            kind != Kind.Plain || key.Length <= MostCharactersPerBit * bits,
            $"The key {Quote(key)} is mostly separators; put one between registers."
        );
        Template = kind == Kind.Plain && bits != key.Length ? key.ToString() : null;
        _table = new OutcomeTable(bits.Value, capacity);
        _outcome = new ulong[_table.Words];
    }

    /// <summary>A key without its prefix, brackets and separators.</summary>
    private ReadOnlySpan<char> Digits(ReadOnlySpan<char> key)
    {
        var inner = _kind switch
        {
            Kind.Tuple => key[1..^1],
            Kind.Hex when HasHexPrefix(key) => key[PrefixLength..],
            Kind.Binary when HasBinaryPrefix(key) => key[PrefixLength..],
            _ => key,
        };
        var isNumber = _kind is Kind.Hex or Kind.Decimal;
        return isNumber || !inner.ContainsAny(' ', '_', ',') ? inner : WithoutSeparators(inner);
    }

    private ReadOnlySpan<char> WithoutSeparators(ReadOnlySpan<char> key)
    {
        if (_digits.Length < key.Length)
            _digits = new char[key.Length];
        var length = 0;
        foreach (var c in key)
        {
            var separates = KeyStyle.IsSeparator(c) || (c == ',' && _kind == Kind.Tuple);
            if (!separates)
                _digits[length++] = c;
        }

        return _digits.AsSpan(0, length);
    }

    private void ReadEigenvalue(ReadOnlySpan<char> key, ReadOnlySpan<char> digits)
    {
        Require.That(
            digits is "1" or "-1" or "1.0" or "-1.0",
            $"The key {Quote(key)} is not an eigenvalue of Z: 1 or -1."
        );
        Bits.Set(_outcome, bit: 0, value: digits.StartsWith('-') ? 1 : 0);
    }

    private void ReadBinary(ReadOnlySpan<char> key, ReadOnlySpan<char> digits)
    {
        Require.That(
            !digits.ContainsAnyExcept('0', '1'),
            $"The key {Quote(key)} is not a string of 0 and 1. {NotBinaryRemedy(digits)}"
        );
        var fits = _kind == Kind.Binary ? digits.Length <= Width : digits.Length == Width;
        Require.That(fits, $"The key {Quote(key)} has {digits.Length} bits, but {ExpectedWidth()}");
        BinaryDigits.Pack(digits, _outcome);
    }

    private string ExpectedWidth() =>
        _kind == Kind.Binary ? $"{Width} qubits are listed." : $"the first key has {Width}. {RadixRemedy}";

    private void ReadNumber(ReadOnlySpan<char> key, ReadOnlySpan<char> digits)
    {
        var hex = _kind == Kind.Hex;
        var style = hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        var number = BigInteger.Zero;

        // Without a leading zero, a first hex digit of 8 or more would make the number negative.
        var isNumber =
            digits.Length <= Limits.DeviceQubits
            && BigInteger.TryParse(string.Concat("0", digits), style, CultureInfo.InvariantCulture, out number);
        Require.That(isNumber, $"The key {Quote(key)} is not a {(hex ? "hexadecimal" : "whole")} number.");
        Require.That(
            number.GetBitLength() <= Width,
            $"The key {Quote(key)} has {number.GetBitLength()} bits, but {Width} qubits are listed. "
                + $"There must be one qubit for each bit."
        );
        number.TryWriteBytes(MemoryMarshal.AsBytes(_outcome.AsSpan()), out _, isUnsigned: true);
    }
}
