using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>Joins the groups' fits into one calibration of the qubits that were asked for.</summary>
internal static class SweepAssembly
{
    /// <summary>Fits the groups in order, each to the observations that it is given by its index.</summary>
    public static Calibration Fit(
        Device device,
        SweepSettings settings,
        IReadOnlyList<PlannedGroup> groups,
        Func<int, GroupContext, IReadOnlyList<Observation>> observe,
        DateTimeOffset measuredAt
    )
    {
        var gates = new NativeGates(device);
        var fits = new List<(PlannedGroup Group, GroupFit Fit)>();
        foreach (var (index, group) in groups.Index())
        {
            var context = group.Context(gates, settings);
            fits.Add((group, ProtocolCatalog.Fit(context, observe(index, context))));
        }

        return Of(device, settings, fits, measuredAt);
    }

    /// <summary>
    /// Takes each qubit from its first-choice group, or from another that measured it if that one did better.
    /// </summary>
    public static Calibration Of(
        Device device,
        SweepSettings settings,
        IReadOnlyList<(PlannedGroup Group, GroupFit Fit)> fits,
        DateTimeOffset measuredAt
    )
    {
        var wanted = (settings.Qubits ?? Enumerable.Range(0, device.QubitCount)).ToHashSet();
        var chosen = Choose(fits, wanted);
        var apart = fits.Where(source => source.Group.Named)
            .SelectMany(source => source.Fit.Qubits)
            .ToLookup(qubit => qubit.Qubit);
        var measuredQubits = chosen
            .Values.Select(choice => WithCovarianceIfShared(choice, chosen))
            .Select(qubit => apart[qubit.Qubit].Aggregate(qubit, WithResultsOf));
        var measuredCouplers = fits.Select(source => source.Fit.Coupler)
            .OfType<CouplerCalibration>()
            .Select(coupler => coupler with { MeasuredAt = measuredAt });
        var calibration = new Calibration
        {
            MeasuredAt = measuredAt,
            Qubits = [.. measuredQubits.Concat(BrokenQubits(device, wanted)).OrderBy(qubit => qubit.Qubit)],
            Couplers = [.. measuredCouplers, .. BrokenCouplers(device)],
        };

        foreach (var protocol in ProtocolCatalog.All)
            calibration = protocol.Assemble(calibration, [.. fits.Select(source => source.Fit)]);
        return calibration with
        {
            Qubits = [.. calibration.Qubits.Select(qubit => MarkedIfUncalibrated(qubit, device))],
        };
    }

    private static Dictionary<int, Candidate> Choose(
        IReadOnlyList<(PlannedGroup Group, GroupFit Fit)> fits,
        HashSet<int> wanted
    )
    {
        var chosen = new Dictionary<int, Candidate>();
        foreach (var (group, fit) in fits.Where(source => !source.Group.Named))
        {
            foreach (var qubit in fit.Qubits.Where(qubit => wanted.Contains(qubit.Qubit)))
            {
                var candidate = new Candidate(qubit, group);
                if (!chosen.TryGetValue(qubit.Qubit, out var rival) || candidate.Beats(rival))
                    chosen[qubit.Qubit] = candidate;
            }
        }

        return chosen;
    }

    /// <summary>Gives a living qubit what a protocol found for it in a group of its own.</summary>
    private static QubitCalibration WithResultsOf(QubitCalibration qubit, QubitCalibration apart) =>
        qubit.Status == QubitStatus.Dead
            ? qubit
            : ResultSlot
                .In(apart)
                .Aggregate(qubit, (joined, slot) => slot.With(joined, slot.Of(joined) ?? slot.Of(apart)));

    /// <summary>A qubit's covariance with its ancilla holds only if both were taken from the same group.</summary>
    private static QubitCalibration WithCovarianceIfShared(Candidate choice, Dictionary<int, Candidate> chosen)
    {
        var shared =
            choice.Qubit.Separate is { } separate
            && chosen.TryGetValue(separate.Ancilla, out var ancilla)
            && ReferenceEquals(ancilla.Group, choice.Group);
        return shared ? choice.Qubit : choice.Qubit with { AncillaCovariance = null };
    }

    private static QubitCalibration MarkedIfUncalibrated(QubitCalibration qubit, Device device) =>
        device.UncalibratedQubits?.Contains(qubit.Qubit) is true ? qubit with { UncalibratedGates = true } : qubit;

    private static IEnumerable<QubitCalibration> BrokenQubits(Device device, HashSet<int> wanted)
    {
        var listed = device.BrokenQubits ?? [];
        foreach (var qubit in listed.Distinct().Where(wanted.Contains))
        {
            yield return new QubitCalibration
            {
                Qubit = qubit,
                Status = QubitStatus.Dead,
                Reason = "the device lists it as broken",
            };
        }
    }

    private static IEnumerable<CouplerCalibration> BrokenCouplers(Device device)
    {
        var listed = device.BrokenCouplings ?? [];
        foreach (var edge in listed.Select(Edge.Of).Distinct())
            yield return new CouplerCalibration { Qubits = [edge.Low, edge.High], Status = CouplerStatus.Broken };
    }

    /// <summary>A qubit as one group measured it.</summary>
    private sealed record Candidate(QubitCalibration Qubit, PlannedGroup Group)
    {
        private bool HasAncilla => Qubit.Status != QubitStatus.NoAncilla;

        private bool IsFirstChoice => Group.Serves.Contains(Qubit.Qubit);

        public bool Beats(Candidate rival)
        {
            if (HasAncilla != rival.HasAncilla)
                return HasAncilla;
            return IsFirstChoice && !rival.IsFirstChoice;
        }
    }
}
