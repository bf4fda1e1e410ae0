namespace SpamPipeline.Core.Devices;

/// <summary>Two coupled qubits, without a direction.</summary>
internal readonly record struct Edge
{
    public Edge(int a, int b)
    {
        Low = Math.Min(a, b);
        High = Math.Max(a, b);
    }

    public int Low { get; }

    public int High { get; }

    public static Edge Of(IReadOnlyList<int> qubits) => new(qubits[0], qubits[1]);

    /// <summary>The edges that meet at each qubit.</summary>
    public static ILookup<int, Edge> ByQubit(IEnumerable<Edge> edges)
    {
        var ends = edges.SelectMany(edge => new[] { (Qubit: edge.Low, Edge: edge), (Qubit: edge.High, Edge: edge) });
        return ends.ToLookup(end => end.Qubit, end => end.Edge);
    }

    public int Other(int qubit) => qubit == Low ? High : Low;
}
