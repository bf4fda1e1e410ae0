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
        if (TryRead(circuit) is { } counts && counts.Width == own)
            return counts;
        if (!_byWidth.TryGetValue(own, out var circuits))
            _byWidth[own] = circuits = _source.Open(own, _format);
        Require.That(circuits.Count == Count, "The document's circuits cannot be told apart; send each by itself.");
        return circuits[circuit]();
    }

    /// <summary>Null if the circuit cannot be read without its own width. <see cref="Read"/> reports any fault.</summary>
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
