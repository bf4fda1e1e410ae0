namespace SpamPipeline.Service.Drift;

/// <summary>A qubit, a coupler or a cluster. Two are equal if they list the same qubits in the same order.</summary>
internal sealed record Part(IReadOnlyList<int> Qubits)
{
    private const char Separator = '-';

    private readonly string _text = string.Join(Separator, Qubits);

    public bool IsQubit => Qubits.Count == 1;

    /// <summary>How a message names it.</summary>
    public string Title => IsQubit ? $"Qubit {_text}" : $"Coupler {_text}";

    public static Part Qubit(int qubit) => new([qubit]);

    public static Part Parse(string text) => new([.. text.Split(Separator).Select(int.Parse)]);

    public bool Equals(Part? other) => _text == other?._text;

    public override int GetHashCode() => _text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => _text;
}
