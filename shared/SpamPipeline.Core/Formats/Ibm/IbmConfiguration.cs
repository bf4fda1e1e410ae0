using System.Text.Json;
using System.Text.Json.Serialization;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>IBM's description of a machine's layout.</summary>
internal sealed record IbmConfiguration(
    [property: JsonPropertyName("n_qubits")] int QubitCount,
    [property: JsonPropertyName("basis_gates")] string[] BasisGates,
    [property: JsonPropertyName("coupling_map")] int[][]? CouplingMap = null,
    [property: JsonPropertyName("default_rep_delay")] double? RepetitionDelay = null
)
{
    public static bool Matches(JsonElement file) => file.Field("basis_gates") is not null;

    public TwoQubitGate Gate()
    {
        if (BasisGates.Contains("cz"))
            return TwoQubitGate.Cz;
        if (BasisGates.Contains("ecr"))
            return TwoQubitGate.Ecr;
        if (BasisGates.Contains("cx"))
            return TwoQubitGate.Cx;
        throw new InvalidInputException($"basis_gates ({Require.List(BasisGates)}) has none of cx, cz and ecr.");
    }
}
