using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Tables;

namespace SpamPipeline.Core.Protocols.Repeat;

/// <summary>The repeat experiment once more, with the device's own mid-circuit instruction for every read.</summary>
internal sealed class MidCircuitProtocol : IProtocol
{
    private const string Setting = "midcircuit";

    public string Name => "midcircuit";

    public string Summary => "The errors of the device's own mid-circuit read, and what that does to the qubit.";

    public string PoorFitAdvice =>
        "The mid-circuit read may leak the qubit, or remember its last outcome. "
        + "Only its combined errors are given.";

    public IReadOnlyList<string> Needs => [RepeatProtocol.ProtocolName];

    public void Check(SweepSettings settings, Device device) =>
        Require.That(
            device.MidCircuitMeasure is not null,
            "The midcircuit protocol needs the device's own instruction: give midCircuitMeasure, such as measure_2. "
                + "Without one, repeat already measures the plain read in mid-circuit."
        );

    /// <summary>The states are the readout protocol's, so that each qubit has neighbours in both values.</summary>
    public IEnumerable<GroupCircuit> Circuits(GroupContext group)
    {
        if (group.Named)
            return [];

        var instruction = group.Gates.MidCircuitMeasure;
        return new ReadoutProtocol()
            .Circuits(group)
            .Select(run =>
                run with
                {
                    Setting = Setting,
                    Circuit = run.Circuit with { ReadWith = instruction },
                    Place = run.Place! with { Track = $"{Setting}/{run.Place.Track}" },
                }
            );
    }

    public GroupFit Fit(GroupContext group, GroupCounts counts, GroupFit fit) =>
        group.Named ? fit : fit.WithEachQubit((qubit, bit) => qubit with { MidCircuit = Fitted(group, counts, bit) });

    public void Check(Calibration calibration)
    {
        foreach (var qubit in calibration.Qubits)
        {
            if (qubit.MidCircuit is { } read)
                Check(read, $"Qubit {qubit.Qubit}'s midCircuit");
        }
    }

    public IEnumerable<TableLayout> Tables(Calibration calibration) =>
        [
            TableLayout.OfQubits(
                calibration,
                qubit => qubit.MidCircuit,
                "Mid-circuit reads",
                [
                    "instruction",
                    .. Column.Rates(
                        "reported mean",
                        "spam0",
                        "spam1",
                        "misread 0",
                        "misread 1",
                        "excitation",
                        "relaxation"
                    ),
                    "fit",
                ],
                read => [read.Instruction, .. Rates(read).Select(rate => new Cell(Estimate: rate)), Verdict(read)]
            ),
        ];

    private static string? Verdict(MidCircuitRead read) =>
        read.Fits switch
        {
            true => "ok",
            false => "poor",
            null => null,
        };

    private static Estimate?[] Rates(MidCircuitRead read) =>
        [read.ReportedError, read.Spam0, read.Spam1, read.Readout0, read.Readout1, read.Excitation, read.Relaxation];

    private static void Check(MidCircuitRead read, string name)
    {
        Device.CheckInstruction(read.Instruction, $"{name} instruction");
        Require.That(
            Rates(read).OfType<Estimate>().All(rate => rate.LiesWithin(0, 1)),
            $"{name} must have rates from 0 to 1, each inside its interval."
        );
        Require.That(read.Spam0 is null == read.Spam1 is null, $"{name} needs both spam0 and spam1, or neither.");
        Require.Rate(read.FitProbability ?? 1, $"{name} fitProbability");
    }

    private static MidCircuitRead Fitted(GroupContext group, GroupCounts counts, int bit)
    {
        var patterns = RepeatExperiment.Patterns(counts.Repeated(Setting), bit, group.Qubits.Count);
        var found = RepeatExperiment.Fit(group.Qubits[bit], patterns, group.QubitsInSweep);
        var model = found.Repeat is { Fits: true } fitting ? fitting : null;
        return new MidCircuitRead
        {
            Instruction = group.Gates.MidCircuitMeasure!,
            Spam0 = found.Spam0,
            Spam1 = found.Spam1,
            Readout0 = model?.Readout0,
            Readout1 = model?.Readout1,
            Excitation = model?.Excitation,
            Relaxation = model?.Relaxation,
            FitProbability = found.Repeat?.FitProbability,
            Fits = model is not null,
        };
    }
}
