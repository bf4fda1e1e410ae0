using SpamPipeline.Core.Protocols.Bayes;
using static SpamPipeline.Cli.Views.Cells;

namespace SpamPipeline.Cli.Views;

/// <summary>The corrections of the bayes protocol as a person reads them.</summary>
internal static class CorrectionsView
{
    public static void Print(Terminal terminal, Corrections corrections) =>
        terminal.Table(
            ["qubit", "transverse error", "rz", "ry", "rotate", "amplitude factor", "direct piX", "direct piY"],
            corrections.Qubits,
            qubit =>
                [
                    $"{qubit.Qubit}",
                    $"{qubit.Transverse:F4}",
                    $"{qubit.Rz:F4}",
                    $"{qubit.Ry:F4}",
                    qubit.Rotate ? "yes" : "no",
                    qubit.AmplitudeFactor is { } factor ? $"{factor:F5}" : Absent,
                    Estimate(qubit.DirectPovm?.PiX),
                    Estimate(qubit.DirectPovm?.PiY),
                ]
        );
}
