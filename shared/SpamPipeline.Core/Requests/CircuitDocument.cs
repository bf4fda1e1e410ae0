namespace SpamPipeline.Core.Requests;

/// <summary>A document of several circuits, which may differ in width.</summary>
internal sealed class CircuitDocument
{
    private readonly CountsSource _source;
    private readonly CountsFormat _format;
    private readonly int? _commonWidth;
    private readonly IReadOnlyList<Func<Counts>> _circuits;

    /// <summary>A reader takes one width for all circuits, so keys that are numbers need one for each width.</summary>
    private readonly Dictionary<int, IReadOnlyList<Func<Counts>>> _byWidth = [];

    public CircuitDocument(CountsSource source, CountsFormat format, int? commonWidth)
    {
        _source = source;
        _format = format;
        _commonWidth = commonWidth;
        _circuits = source.Open(commonWidth, format);
    }

    public int Count => _circuits.Count;

    public Counts Read(int circuit, int? width)
    {
        if (width == _commonWidth || width is not { } own)
            return _circuits[circuit]();
        if (TryRead(circuit) is { } counts && StandsFor(counts, own))
            return counts;
        if (!_byWidth.TryGetValue(own, out var circuits))
            _byWidth[own] = circuits = _source.Open(own, _format);
        Require.That(circuits.Count == Count, "The document's circuits cannot be told apart; send each by itself.");
        return circuits[circuit]();
    }

    /// <summary>
    /// Whether what <see cref="TryRead"/> gave is what this width would give. A reader without a width takes it that
    /// no qubits were listed, and warns of a document's labels.
    /// </summary>
    public bool StandsFor(Counts counts, int width) =>
        width == _commonWidth || (counts.Width == width && counts.Origin?.Labels is null);

    /// <summary>Null if the circuit needs its own width, or has a fault that <see cref="Read"/> reports.</summary>
    public Counts? TryRead(int circuit)
    {
        try
        {
            return _circuits[circuit]();
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }
}
