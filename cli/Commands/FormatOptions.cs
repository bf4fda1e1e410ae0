using System.CommandLine;
using static SpamPipeline.Cli.Commands.CommandFactory;

namespace SpamPipeline.Cli.Commands;

/// <summary>The options that say how to read counts.</summary>
internal sealed class FormatOptions
{
    private readonly Option<string> _bitOrder = Option<string>(
        "--bit-order",
        "right|left",
        "Which end of a key holds bit 0."
    );
    private readonly Option<long?> _shots = Option<long?>(
        "--shots",
        "N",
        "The number of shots, when the file holds probabilities."
    );
    private readonly Option<string> _radix = Option<string>(
        "--radix",
        "NAME",
        "What keys without a prefix are: binary, decimal, hex or eigenvalue."
    );
    private readonly Option<int?> _circuit = Option<int?>(
        "--circuit",
        "N",
        "Which of a document's circuits to read, from 0."
    );
    private readonly Option<string[]> _registers = Option<string[]>(
        "--registers",
        "a,b",
        "Which classical registers to read, the one with bit 0 first. If repeated, each is one whole name."
    );
    private readonly Option<string> _widths = Option<string>(
        "--widths",
        "2,1",
        "The bits of each number in keys such as Cirq's (2, 0)."
    );

    public Symbol[] All => [_bitOrder, _radix, _shots, _circuit, _registers, _widths];

    /// <summary>Puts the options that were given over what a file says.</summary>
    public T Fill<T>(Invocation run, T format)
        where T : CountsFormat
    {
        var registers = run.Value(_registers) ?? [];
        return format with
        {
            BitOrder = run.Choice<BitOrder>(_bitOrder) ?? format.BitOrder,
            Radix = run.Choice<Radix>(_radix) ?? format.Radix,
            Circuit = run.Value(_circuit) ?? format.Circuit,
            Registers = Names(registers) ?? format.Registers,
            UnsplitRegisters = registers is [var only] ? only : null,
            Widths = run.Value(_widths) is { } widths ? Widths(widths) : format.Widths,
            Shots = run.Value(_shots) ?? format.Shots,
        };
    }

    private static string[]? Names(string[] uses) =>
        uses switch
        {
            [] => null,
            [var list] => list.Split(','),
            _ => uses,
        };

    private static int[] Widths(string text) =>
        Array.ConvertAll(text.Split(','), item =>
            int.TryParse(item, out var width)
                ? width
                : throw new InvalidInputException($"--widths is {Require.Quote(text)}; write it like 2,1.")
        );
}
