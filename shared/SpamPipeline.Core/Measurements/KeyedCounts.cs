using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SpamPipeline.Core.Measurements;

/// <summary>Collects counts by keys written as text. The first key sets the style for all.</summary>
internal sealed class KeyedCounts(int? width, CountsFormat format)
{
    private const string Remedy =
        "If a spreadsheet dropped leading zeros, set radix to binary; if the keys are whole numbers, set radix to decimal and give bitOrder.";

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

    /// <summary>The first key, if it has separators between registers.</summary>
    public string? Template { get; private set; }

    public void Add(ReadOnlySpan<char> key, double count)
    {
        Require.That(
            double.IsFinite(count) && count >= 0,
            $"The count of {Quote(key)} is {count}; a count cannot be negative or infinite."
        );
        Read(key);
        Require.That(_table!.Add(_outcome, count), $"The outcome {Quote(key)} appears twice; add its counts together.");
    }

    public Counts ToCounts() =>
        new(
            (_table ?? new OutcomeTable(1)).ToOutcomes(),
            new KeyStyle(format.BitOrder ?? BitOrder.Right, Template),
            format.Shots
        );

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
                Require.That(
                    digits is "1" or "-1" or "1.0" or "-1.0",
                    $"The key {Quote(key)} is not an eigenvalue of Z: 1 or -1."
                );
                _outcome[0] = digits[0] == '-' ? 1UL : 0;
                return;
            default:
                ReadBinary(key, digits);
                break;
        }

        if ((format.BitOrder ?? (kind == Kind.Tuple ? BitOrder.Left : BitOrder.Right)) == BitOrder.Left)
            Bits.Reverse(_outcome, Width);
    }

    private static string Quote(ReadOnlySpan<char> key) => Require.Quote(key[..Math.Min(key.Length, 100)].ToString());

    private Kind KindOf(ReadOnlySpan<char> key) =>
        (key is ['0', 'x' or 'X', ..], format.Radix) switch
        {
            (true, null or Radix.Hex) or (_, Radix.Hex) => Kind.Hex,
            (_, Radix.Decimal) => Kind.Decimal,
            (_, Radix.Eigenvalue) => Kind.Eigenvalue,
            _ when key is ['(' or '[', .., ')' or ']'] => Kind.Tuple,
            _ when key is ['0', 'b' or 'B', ..] || format.Radix == Radix.Binary => Kind.Binary,
            _ => Kind.Plain,
        };

    private void Begin(ReadOnlySpan<char> key, Kind kind)
    {
        _kind = kind;
        var own = kind is Kind.Plain or Kind.Tuple ? Digits(key).Length : width;
        Require.That(
            own is not null,
            $"Keys such as {Quote(key)} do not show how many bits they have; list the qubits."
        );
        Require.That(
            own is > 0 and <= Limits.DeviceQubits,
            $"The key {Quote(key)} has {own} bits; a key has 1 to {Limits.DeviceQubits}."
        );
        Require.That(
            kind != Kind.Decimal || format.BitOrder is not null,
            "Whole-number keys need bitOrder: right if bit 0 is the least significant (Qiskit, IonQ), left if it is the most (Cirq)."
        );
        Require.That(
            kind != Kind.Eigenvalue || own == 1,
            "Eigenvalues of several qubits have lost the bits that mitigation needs; give the counts of bit strings."
        );
        Require.That(
            kind != Kind.Plain || key.Length <= 3 * own,
            $"The key {Quote(key)} is mostly separators; put one between registers."
        );
        Template = kind == Kind.Plain && own != key.Length ? key.ToString() : null;
        _table = new OutcomeTable(own.Value);
        _outcome = new ulong[_table.Words];
    }

    /// <summary>A key without its prefix, brackets and separators.</summary>
    private ReadOnlySpan<char> Digits(ReadOnlySpan<char> key)
    {
        if (_kind == Kind.Tuple)
            key = key[1..^1];
        else if (
            _kind == Kind.Hex ? key is ['0', 'x' or 'X', ..] : _kind == Kind.Binary && key is ['0', 'b' or 'B', ..]
        )
        {
            key = key[2..];
        }

        if (_kind is Kind.Hex or Kind.Decimal || !key.ContainsAny(' ', '_', ','))
            return key;
        if (_digits.Length < key.Length)
            _digits = new char[key.Length];
        var length = 0;
        foreach (var c in key)
        {
            if (!KeyStyle.IsSeparator(c) && (c != ',' || _kind != Kind.Tuple))
                _digits[length++] = c;
        }

        return _digits.AsSpan(0, length);
    }

    private void ReadBinary(ReadOnlySpan<char> key, ReadOnlySpan<char> digits)
    {
        if (digits.ContainsAnyExcept('0', '1'))
        {
            throw new InvalidInputException(
                $"The key {Quote(key)} is not a string of 0 and 1. "
                    + (
                        digits[0] == '-' ? "If the keys are one qubit's eigenvalues, set radix to eigenvalue."
                        : digits.Contains("E+", StringComparison.OrdinalIgnoreCase)
                            ? "A spreadsheet turned it into a number and lost its digits; save the column as text."
                        : "If the keys are numbers, set radix to decimal or hex, and give bitOrder. Levels above 1 cannot be mitigated."
                    )
            );
        }

        Require.That(
            digits.Length == Width || (_kind == Kind.Binary && digits.Length < Width),
            $"The key {Quote(key)} has {digits.Length} bits, but {(_kind == Kind.Binary ? $"{Width} qubits are listed." : $"the first key has {Width}. {Remedy}")}"
        );

        // Eight digits at a time, from the right.
        var (bit, reversed) = (0, Vector128.Create((ushort)7, 6, 5, 4, 3, 2, 1, 0));
        for (; bit + 8 <= digits.Length; bit += 8)
        {
            var eight = Vector128.Create(MemoryMarshal.Cast<char, ushort>(digits.Slice(digits.Length - bit - 8, 8)));
            _outcome[bit >> 6] |= (ulong)(Vector128.Shuffle(eight, reversed) << 15).ExtractMostSignificantBits() << bit;
        }

        for (; bit < digits.Length; bit++)
            Bits.Set(_outcome, bit, digits[^(bit + 1)] - '0');
    }

    private void ReadNumber(ReadOnlySpan<char> key, ReadOnlySpan<char> digits)
    {
        var hex = _kind == Kind.Hex;
        var number = BigInteger.Zero;
        Require.That(
            digits.Length <= Limits.DeviceQubits
                && BigInteger.TryParse(
                    string.Concat("0", digits),
                    hex ? NumberStyles.AllowHexSpecifier : NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out number
                ),
            $"The key {Quote(key)} is not a {(hex ? "hexadecimal" : "whole")} number."
        );
        Require.That(
            number.GetBitLength() <= Width,
            $"The key {Quote(key)} has {number.GetBitLength()} bits, but {Width} qubits are listed. There must be one qubit for each bit."
        );
        number.TryWriteBytes(MemoryMarshal.AsBytes(_outcome.AsSpan()), out _, isUnsigned: true);
    }
}
