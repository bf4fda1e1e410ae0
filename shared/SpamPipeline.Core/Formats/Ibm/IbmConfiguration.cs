using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>IBM's description of a machine's layout.</summary>
internal sealed record IbmConfiguration(
    [property: JsonPropertyName("n_qubits")] int QubitCount,
    [property: JsonPropertyName("basis_gates")] string[] BasisGates,
    [property: JsonPropertyName("coupling_map")] int[][]? CouplingMap = null,
    [property: JsonPropertyName("default_rep_delay")] double? RepetitionDelay = null,
    [property: JsonPropertyName("supported_instructions")] string[]? Instructions = null,
    [property: JsonPropertyName("supported_features")] string[]? Features = null
)
{
    public const string MidCircuitMeasure = "measure_2";

    /// <summary>
    /// IBM offers branches on a read only where reads in mid-circuit are good. Older records list those.
    /// </summary>
    public bool HasDynamicCircuits() =>
        Features?.Contains("dynamic_circuits") is true || Instructions?.Contains("if_else") is true;

    public static bool Matches(JsonElement file) => file.Field("basis_gates") is not null;

    /// <summary>The basis gates that a sweep can use, the preferred one first.</summary>
    public TwoQubitGate[] Gates()
    {
        TwoQubitGate[] known = [TwoQubitGate.Cz, TwoQubitGate.Ecr, TwoQubitGate.Cx];
        var usable = Array.FindAll(known, gate => BasisGates.Contains(Json.Name(gate)));
        Require.That(usable.Length > 0, $"basis_gates ({Require.List(BasisGates)}) has none of cx, cz and ecr.");
        return usable;
    }
}
