using System.CommandLine;
using static SpamPipeline.Cli.CommandFactory;

namespace SpamPipeline.Cli;

/// <summary>The options that say how to read counts.</summary>
internal sealed class FormatOptions
{
    private readonly Option<string> _bitOrder = Option<string>("--bit-order", "right|left", "Which end of a key holds bit 0.");
    private readonly Option<long?> _shots = Option<long?>("--shots", "N", "The number of shots, when the file holds probabilities.");

    public Symbol[] All => [_bitOrder, _shots];

    /// <summary>Puts the options that were given over what a file says.</summary>
    public T Fill<T>(Invocation run, T format)
        where T : CountsFormat =>
        format with
        {
            BitOrder = Inputs.Choice<BitOrder>(run.Value(_bitOrder), _bitOrder.Name) ?? format.BitOrder,
            Shots = run.Value(_shots) ?? format.Shots,
        };
}
