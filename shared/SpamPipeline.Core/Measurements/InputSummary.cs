using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core;

/// <summary>How the counts behind a result were read.</summary>
public sealed class InputSummary
{
    private const string PlainDialect = "counts";

    private InputSummary(string dialect) => Dialect = dialect;

    /// <summary>The recognized shape, such as "counts" or "braket". If circuits differ, each is named.</summary>
    public string Dialect { get; }

    /// <summary>Which end of the input's keys or rows was taken as bit 0; null if circuits differ in that.</summary>
    public BitOrder? BitOrder { get; private init; }

    /// <summary>The number of shots, of all the circuits together.</summary>
    public long Shots { get; private init; }

    /// <summary>
    /// The physical qubit behind each classical bit, with null for a bit that was summed over. It is null itself if no
    /// qubits apply, or circuits differ in them.
    /// </summary>
    public IReadOnlyList<int?>? Qubits { get; private init; }

    /// <summary>The circuit's name, if the input gives it one.</summary>
    public string? Name { get; private init; }

    /// <summary>The number of circuits, if there were several.</summary>
    public int? Circuits { get; private init; }

    internal static InputSummary Of(IReadOnlyList<Counts> circuits, QubitMap? qubits)
    {
        var origins = circuits.Select(OriginOf).ToList();
        var orders = origins.Select(origin => origin.BitOrder).Distinct().ToList();
        return new InputSummary(string.Join(", ", origins.Select(origin => origin.Dialect).Distinct()))
        {
            BitOrder = orders is [var order] ? order : null,
            Shots = circuits.Sum(counts => counts.Shots),
            Qubits = qubits?.ByBit,
            Name = origins is [var only] ? only.Name : null,
            Circuits = circuits.Count > 1 ? circuits.Count : null,
        };
    }

    private static CountsOrigin OriginOf(Counts counts) =>
        counts.Origin ?? new CountsOrigin(PlainDialect, counts.Style.Order);
}
