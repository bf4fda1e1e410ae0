namespace SpamPipeline.Service.Backends;

/// <summary>The backends, by name.</summary>
internal sealed class BackendCatalog(IEnumerable<IBackend> all)
{
    private IEnumerable<string> Names => all.Select(backend => backend.Name);

    /// <summary>The last one registered under a name is used.</summary>
    public IBackend this[string name] =>
        all.LastOrDefault(backend => backend.Name == name)
        ?? throw new InvalidInputException(
            $"There is no backend {Require.Quote(name)}; choose from {Require.List(Names)}."
        );
}
