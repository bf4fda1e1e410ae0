using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Plain;

/// <summary>A file that may be a table or printed text, with what its user says of it.</summary>
/// <param name="Bytes">UTF-8 without a byte-order mark.</param>
/// <param name="Width">The number of measured bits, if the user gave the qubits.</param>
/// <param name="Format">The user's options.</param>
internal sealed record TextFile(ReadOnlyMemory<byte> Bytes, int? Width, CountsFormat Format)
{
    public string Opening { get; } = TextInput.Opening(Bytes);
}
