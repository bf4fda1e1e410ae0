using System.Text.Json;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>The readout and preparation errors in IBM's properties.</summary>
internal static class IbmReport
{
    public const string Shape = "IBM's properties";

    private static readonly string[] Used = ["prob_meas1_prep0", "prob_meas0_prep1", "init_error", "operational"];

    private static readonly string[] Ordinary =
    [
        "T1",
        "T2",
        "frequency",
        "anharmonicity",
        "readout_error",
        "readout_length",
    ];

    public static bool Matches(JsonElement root) => IbmProperties.Matches(root) && root.Field("qubits") is not null;

    public static Calibration Read(JsonElement root, ReadingNotes notes)
    {
        var properties = IbmProperties.Read(root);
        var names = properties.Qubits.SelectMany(values => values).Select(value => value.Name);
        notes.Unknown("property", names.Except(Used).Except(Ordinary), Used);
        var meanOnly = properties.Qubits.Index().Where(qubit => HasMeanOnly(qubit.Item)).ToList();
        if (meanOnly.Count > 0)
        {
            notes.Unused(
                ["readout_error"],
                $"qubit {Require.List(meanOnly.Select(qubit => qubit.Index))} has only that mean, and is marked dead. "
                    + "To take its errors as equal, give it as prob_meas1_prep0 and as prob_meas0_prep1."
            );
        }

        return From(properties, notes);
    }

    public static Calibration From(IbmProperties properties, ReadingNotes notes)
    {
        var initErrors = new InitErrors();
        var uncalibrated = properties.UncalibratedByQubit();
        var midCircuit = properties
            .GatesNamed(IbmConfiguration.MidCircuitMeasure, qubits: 1)
            .ToLookup(gate => gate.Qubits[0]);
        QubitCalibration[] qubits = [.. properties.Qubits.Select(Whole)];
        initErrors.NoteUnusable(notes);
        return new Calibration
        {
            MeasuredAt = properties.UpdatedAt,
            Qubits = qubits,
            Couplers = properties.Couplers(),
        };

        QubitCalibration Whole(IbmValue[] values, int number)
        {
            var initError = values.InitError();
            var qubit = initErrors.AddTo(Qubit(values, number), initError?.Value, initError?.Date);
            var ofRead = midCircuit[number].FirstOrDefault()?.Parameters.Find("gate_error");
            return qubit with
            {
                UncalibratedGates = uncalibrated.TryGetValue(number, out var mark) ? mark : null,
                MidCircuit = IbmGate.ReportedRead(ofRead?.Value, ofRead?.Date),
            };
        }
    }

    private static bool HasMeanOnly(IbmValue[] values) =>
        values.Error0()?.Value is null
        && values.Error1()?.Value is null
        && values.Any(value => value is { Name: "readout_error", Value: not null });

    private static QubitCalibration Qubit(IbmValue[] values, int qubit)
    {
        var error0 = values.Error0();
        var error1 = values.Error1();
        var latest = new[] { error0?.Date, error1?.Date }.Max();
        var reported = new ReportedQubit(qubit, Rate(error0), Rate(error1));
        return reported.ToCalibration(values.Operational()) with { MeasuredAt = latest };
    }

    private static Estimate? Rate(IbmValue? error) => error?.Value is { } value ? new Estimate(value) : null;
}
