namespace SpamPipeline.Core.Formats.Results;

/// <summary>A register's shots for each parameter set, decoded only when asked for.</summary>
/// <param name="ParameterSets">The number of parameter sets.</param>
/// <param name="Decode">Gives the shots of the set with this index.</param>
internal sealed record RegisterShots(int ParameterSets, Func<int, ShotTable> Decode)
{
    /// <summary>The sizes of the axes that the parameter sets fill, the last running fastest.</summary>
    public IReadOnlyList<int> Axes { get; init; } = [ParameterSets];
}
