using System.CommandLine;
using static SpamPipeline.Cli.CommandFactory;

namespace SpamPipeline.Cli;

internal static class MitigateCommand
{
    public static Command Create(CommandFactory commands)
    {
        var file = Argument("FILE", "The counts, or - for standard input.");
        var device = Option<string>("--device", "NAME", "Use this device's calibration.");
        var calibration = Option<string>("--calibration", "FILE", "Use a calibration file, with no store.");
        var qubits = Option<string>("--qubits", "3,5", "The physical qubit measured into each classical bit, from bit 0.");
        var observables = Option<string[]>("--observable", "ZZ", "An observable, such as ZZ or '0.5*ZI - I1'. May be repeated.");
        var flipped = Option<string[]>("--flipped", "3=FILE", "Counts of the same circuit with an X first on these qubits. May be repeated.");
        var method = Option<string>("--method", "NAME", "combined, readout or separate.");
        var (which, format) = (new CalibrationOptions(), new FormatOptions());
        qubits.Required = true;
        return commands.Command("mitigate", "Remove the errors from counts.", [file, device, calibration, qubits, observables, flipped, method, .. which.All, .. format.All], async run =>
        {
            Require.That(run.Value(device) is null != run.Value(calibration) is null, "Give either --device or --calibration.");
            var measured = Inputs.Qubits(run.Value(qubits)!);
            Counts Read(string path) => Inputs.File(path, bytes => CountsReader.Read(bytes, measured.Length, format.Fill(run, new CountsFormat())));
            var options = new MitigationOptions
            {
                Method = Inputs.Choice<MitigationMethod>(run.Value(method), method.Name),
                Observables = [.. (run.Value(observables) ?? []).Select(Observable.Parse)],
                Flipped = [.. (run.Value(flipped) ?? []).Select(entry => entry.Split('=', 2) is [var list, var path]
                    ? new FlippedCounts(Inputs.Qubits(list), Read(path))
                    : throw new InvalidInputException($"--flipped is {Require.Quote(entry)}; write it like 3=counts.json or 3,5=counts.json."))],
            };
            var mitigator = new Mitigator(run.Value(device) is { } name ? await which.FindAsync(run, name) : Inputs.File(run.Value(calibration)!, CalibrationFile.Read));
            run.Print(mitigator.Mitigate(Read(run.Value(file)), measured, options), Views.Mitigation);
        });
    }
}
