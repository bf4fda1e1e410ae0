using SpamPipeline.Core.Mitigation;

namespace SpamPipeline.Core.Requests;

/// <summary>Pairs each parameter set of a sweep with the same set of its flipped circuits.</summary>
internal sealed class FlippedSweep
{
    private readonly CircuitRequest _request;
    private readonly List<(FlippedRequest Flipped, CircuitDocument Document)> _opened;

    public FlippedSweep(CircuitRequest request)
    {
        Require.NoNulls(request.Flipped, "flipped");
        MitigationInput.CheckSizes([], request.Flipped?.Count ?? 0, new MitigationOptions());
        _request = request;
        _opened = [.. (request.Flipped ?? []).Select(flipped => (flipped, Open(flipped)))];
    }

    public bool HasSeveralSets => _opened.Exists(each => each.Document.Count > 1);

    /// <summary>The request with the flipped counts of one of so many sets.</summary>
    public CircuitRequest At(int set, int sets)
    {
        FlippedRequest OfSet(FlippedRequest flipped, CircuitDocument document)
        {
            Require.That(
                document.Count == sets,
                $"{MitigationInput.FlippedPlace(flipped.Qubits)}: It holds {document.Count} circuits, but the counts "
                    + $"hold {sets}. Run the flipped circuit with the same parameter sets."
            );
            return flipped with { Counts = CountsSource.Of(document, set) };
        }

        return _request with
        {
            Flipped = _opened.ConvertAll(each => OfSet(each.Flipped, each.Document)),
        };
    }

    private CircuitDocument Open(FlippedRequest flipped)
    {
        CountsFormat format = _request with { Shots = flipped.Shots, Circuit = flipped.Circuit };
        return Require.Within(MitigationInput.FlippedPlace(flipped.Qubits), () =>
            new CircuitDocument(flipped.Counts, format, _request.Qubits?.CommonWidth)
        );
    }
}
