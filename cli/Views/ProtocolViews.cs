using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Text;
using static SpamPipeline.Cli.Views.Cells;

namespace SpamPipeline.Cli.Views;

/// <summary>The results of the optional protocols as a person reads them.</summary>
internal static class ProtocolViews
{
    private const double MilliradiansPerRadian = 1000;

    public static void All(Terminal terminal, Calibration calibration)
    {
        Section(terminal, calibration, qubit => qubit.Repeat, RepeatView.Title, RepeatView.Headings, RepeatView.Row);
        CrossChecks(terminal, calibration);
        Bounds(terminal, calibration);
        Cooling(terminal, calibration);
        JointView.All(terminal, calibration);
        ClusterView.All(terminal, calibration);
        Bayes(terminal, calibration);
        PingPong(terminal, calibration);
        Parallel(terminal, calibration);
        Detectors(terminal, calibration);
        Pauli(terminal, calibration);
    }

    public static void Corrections(Terminal terminal, Corrections corrections) =>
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

    private static void CrossChecks(Terminal terminal, Calibration calibration) =>
        Section(
            terminal,
            calibration,
            qubit => qubit.CrossCheck is null ? null : qubit,
            "Preparation error by each method, when last run together",
            ["separate", "95% interval", "repeat", "95% interval", "agreement", "measured"],
            qubit => CrossCheckCells(qubit.CrossCheck!, qubit.MeasuredAt ?? calibration.MeasuredAt)
        );

    private static string[] CrossCheckCells(CrossCheck check, DateTimeOffset? qubitTime) =>
        [
            Estimate(check.Separate),
            Interval(check.Separate.Lower, check.Separate.Upper),
            Estimate(check.Repeat),
            Interval(check.Repeat.Lower, check.Repeat.Upper),
            Json.Name(check.Agreement),
            Time(check.MeasuredAt ?? qubitTime),
        ];

    private static string Z0Source(BayesEstimates bayes) =>
        bayes switch
        {
            { Z0Measured: false } => "the prior",
            { Z0Method: PreparationMethod.Repeat } => "repeated reads",
            _ => "CNOTs",
        };

    private static void Bounds(Terminal terminal, Calibration calibration) =>
        Section(
            terminal,
            calibration,
            qubit => qubit.Bounds,
            "Lin's bounds, at 95%",
            ["preparation", "readout", "CNOT error"],
            bounds =>
                [
                    Interval(bounds.Preparation.Lower, bounds.Preparation.Upper),
                    Interval(bounds.Readout.Lower, bounds.Readout.Upper),
                    Estimate(bounds.GateError),
                ]
        );

    private static void Cooling(Terminal terminal, Calibration calibration) =>
        Section(
            terminal,
            calibration,
            qubit => qubit.Cooling,
            "Cooling, with 95% intervals that allow for gate noise",
            ["ancilla", "preparation", "cooled", "readout", "shots kept"],
            cooling =>
                [
                    $"{cooling.Ancilla}",
                    WithInterval(cooling.Preparation),
                    WithInterval(cooling.Cooled),
                    WithInterval(cooling.Readout),
                    Estimate(cooling.Kept),
                ]
        );

    private static void Bayes(Terminal terminal, Calibration calibration) =>
        Section(
            terminal,
            calibration,
            qubit => qubit.Bayes,
            "Bayesian parameters",
            [.. BayesPrior.Names, "z0 from", "status"],
            bayes =>
                [
                    .. Estimates(bayes.X0, bayes.Y0, bayes.Z0, bayes.Pi0, bayes.PiZ, bayes.Epsilon, bayes.Theta),
                    Z0Source(bayes),
                    Json.Name(bayes.Status),
                ]
        );

    private static void PingPong(Terminal terminal, Calibration calibration) =>
        Section(
            terminal,
            calibration,
            qubit => qubit.Pingpong,
            "Ping-pong",
            ["theta, milliradians", "95% interval", "epsilon"],
            fit =>
                [
                    $"{MilliradiansPerRadian * fit.Theta.Value:F2}",
                    fit.Theta is { Lower: { } lower, Upper: { } upper }
                        ? $"{MilliradiansPerRadian * lower:F2} to {MilliradiansPerRadian * upper:F2}"
                        : Absent,
                    Estimate(fit.Epsilon),
                ]
        );

    private static void Parallel(Terminal terminal, Calibration calibration)
    {
        var compared = calibration.Qubits.Where(qubit => qubit.Parallel is not null).ToList();
        if (compared.Count == 0)
            return;
        terminal.Line("Measured together, in groups and alone");
        terminal.Table(
            ["qubit", "mode", "spam0", "spam1", "x0/z0", "y0/z0", "chance if alike"],
            [.. compared.SelectMany(qubit => ModeRows(qubit.Qubit, qubit.Parallel!))]
        );
    }

    private static string[][] ModeRows(int qubit, ParallelEstimates parallel)
    {
        string[] Row(string name, ModeEstimates mode, string chance = "") =>
            [$"{qubit}", name, .. Estimates(mode.Spam0, mode.Spam1, mode.TiltX, mode.TiltY), chance];
        return
        [
            Row("together", parallel.Together, $"{parallel.AgreementProbability:G2}"),
            Row("grouped", parallel.Grouped),
            Row("alone", parallel.Alone),
        ];
    }

    private static void Detectors(Terminal terminal, Calibration calibration)
    {
        Section(
            terminal,
            calibration,
            qubit => qubit.Detector,
            "Detectors",
            ["pi0", "piX", "piY", "piZ"],
            detector => Estimates(detector.Pi0, detector.PiX, detector.PiY, detector.PiZ)
        );
        foreach (var group in calibration.Detectors ?? [])
        {
            terminal.Line(
                $"Detector of {string.Join(',', group.Qubits)}: non-classical {group.NonClassical:F4}, "
                    + $"crosstalk {group.Crosstalk:F4}, each coefficient ±{group.StdError:F4}"
            );
        }
    }

    private static void Pauli(Terminal terminal, Calibration calibration)
    {
        if (calibration.Pauli is { } groups)
        {
            terminal.Table(["qubits", "bit flips a layer"], groups, group =>
                [string.Join(',', group.Qubits), ErrorRates(group.QubitErrorRates)]
            );
        }
    }

    private static string ErrorRates(IEnumerable<Estimate> rates) =>
        string.Join("  ", rates.Select(rate => $"{rate.Value:G3} ±{rate.StdError:G1}"));

    private static string[] Estimates(params Estimate?[] estimates) => [.. estimates.Select(Estimate)];

    /// <summary>A table of the qubits that have one protocol's part, or nothing if none has.</summary>
    private static void Section<T>(
        Terminal terminal,
        Calibration calibration,
        Func<QubitCalibration, T?> part,
        string title,
        string[] headings,
        Func<T, string[]> cells
    )
    {
        var rows = new List<string[]>();
        foreach (var qubit in calibration.Qubits)
        {
            if (part(qubit) is { } result)
                rows.Add([$"{qubit.Qubit}", .. cells(result)]);
        }

        if (rows.Count == 0)
            return;
        terminal.Line(title);
        terminal.Table(["qubit", .. headings], rows);
    }
}
