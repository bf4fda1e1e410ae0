using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Text;
using static SpamPipeline.Cli.Views.PipelineViews;

namespace SpamPipeline.Cli.Views;

/// <summary>The results of the optional protocols as a person reads them.</summary>
internal static class ProtocolViews
{
    public static void All(Terminal terminal, Calibration calibration)
    {
        Section(
            terminal,
            calibration,
            qubit => qubit.Bounds,
            "Lin's bounds, at 95%",
            ["preparation", "readout", "CNOT error"],
            bounds =>
                [
                    $"{bounds.Preparation.Lower:F4}-{bounds.Preparation.Upper:F4}",
                    $"{bounds.Readout.Lower:F4}-{bounds.Readout.Upper:F4}",
                    Estimate(bounds.GateError),
                ]
        );
        Section(
            terminal,
            calibration,
            qubit => qubit.Bayes,
            "Bayesian parameters",
            [.. BayesPrior.Names, "z0 from", "status"],
            bayes =>
                [
                    .. new[] { bayes.X0, bayes.Y0, bayes.Z0, bayes.Pi0, bayes.PiZ, bayes.Epsilon, bayes.Theta }.Select(
                        Estimate
                    ),
                    bayes.Z0Measured ? "CNOTs" : "the prior",
                    Json.Name(bayes.Status),
                ]
        );
        Section(
            terminal,
            calibration,
            qubit => qubit.Detector,
            "Detectors",
            ["pi0", "piX", "piY", "piZ"],
            detector => [.. new[] { detector.Pi0, detector.PiX, detector.PiY, detector.PiZ }.Select(Estimate)]
        );
        foreach (var group in calibration.Detectors ?? [])
        {
            terminal.Line(
                $"Detector of {string.Join(',', group.Qubits)}: non-classical {group.NonClassical:F4}, crosstalk {group.Crosstalk:F4}, each coefficient ±{group.StdError:F4}"
            );
        }

        if (calibration.Pauli is { } groups)
        {
            terminal.Table(
                ["qubits", "bit flips a layer"],
                groups.Select(group =>
                    new[]
                    {
                        string.Join(',', group.Qubits),
                        string.Join("  ", group.QubitErrorRates.Select(rate => $"{rate.Value:G3} ±{rate.StdError:G1}")),
                    }
                )
            );
        }
    }

    public static void Corrections(Terminal terminal, Corrections corrections) =>
        terminal.Table(
            ["qubit", "transverse error", "rz", "ry", "rotate", "amplitude factor", "direct piX", "direct piY"],
            corrections.Qubits.Select(qubit =>
                new[]
                {
                    $"{qubit.Qubit}",
                    $"{qubit.Transverse:F4}",
                    $"{qubit.Rz:F4}",
                    $"{qubit.Ry:F4}",
                    qubit.Rotate ? "yes" : "no",
                    qubit.AmplitudeFactor is { } factor ? $"{factor:F5}" : "-",
                    Estimate(qubit.DirectPovm?.PiX),
                    Estimate(qubit.DirectPovm?.PiY),
                }
            )
        );

    private static void Section<T>(
        Terminal terminal,
        Calibration calibration,
        Func<QubitCalibration, T?> part,
        string title,
        string[] headings,
        Func<T, string[]> cells
    )
    {
        var rows = calibration
            .Qubits.Where(qubit => part(qubit) is not null)
            .Select(qubit => (string[])[$"{qubit.Qubit}", .. cells(part(qubit)!)])
            .ToList();
        if (rows.Count == 0)
            return;
        terminal.Line(title);
        terminal.Table(["qubit", .. headings], rows);
    }
}
