namespace SpamPipeline.Core.Devices;

/// <summary>Two coupled qubits, without a direction.</summary>
internal readonly record struct Edge
{
    public Edge(int a, int b) => (Low, High) = (Math.Min(a, b), Math.Max(a, b));

    public int Low { get; }

    public int High { get; }

    public static Edge Of(IReadOnlyList<int> qubits) => new(qubits[0], qubits[1]);

    public int Other(int qubit) => qubit == Low ? High : Low;
}
