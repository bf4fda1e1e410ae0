using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Planning;

/// <summary>Joins the groups' fits into one calibration of the qubits that were asked for.</summary>
internal static class SweepAssembly
{
    /// <summary>Takes each qubit from its first-choice group, or from another that measured it if that one did better.</summary>
    public static Calibration Of(
        Device device,
        SweepSettings settings,
        IReadOnlyList<(PlannedGroup Group, GroupFit Fit)> fits,
        DateTimeOffset measuredAt
    )
    {
        var wanted = (settings.Qubits ?? Enumerable.Range(0, device.QubitCount)).ToHashSet();
        var chosen = fits.Where(source => !source.Group.Named)
            .SelectMany(source => source.Fit.Qubits.Select(qubit => (Qubit: qubit, source.Group)))
            .Where(candidate => wanted.Contains(candidate.Qubit.Qubit))
            .GroupBy(candidate => candidate.Qubit.Qubit)
            .ToDictionary(
                all => all.Key,
                all =>
                    all.MinBy(candidate =>
                        (candidate.Qubit.Status == QubitStatus.NoAncilla, !candidate.Group.Serves.Contains(all.Key))
                    )
            );

        var measured = chosen.Values.Select(choice =>
            choice.Qubit.Separate is { } separate
            && chosen.TryGetValue(separate.Ancilla, out var ancilla)
            && ReferenceEquals(ancilla.Group, choice.Group)
                ? choice.Qubit
                : choice.Qubit with
                {
                    AncillaCovariance = null,
                }
        );
        var listedQubits = (device.BrokenQubits ?? [])
            .Distinct()
            .Where(wanted.Contains)
            .Select(qubit => new QubitCalibration
            {
                Qubit = qubit,
                Status = QubitStatus.Dead,
                Reason = "the device lists it as broken",
            });
        var listedCouplers = (device.BrokenCouplings ?? [])
            .Select(Edge.Of)
            .Distinct()
            .Select(edge => new CouplerCalibration { Qubits = [edge.Low, edge.High], Status = CouplerStatus.Broken });
        var calibration = new Calibration
        {
            MeasuredAt = measuredAt,
            Qubits = [.. measured.Concat(listedQubits).OrderBy(qubit => qubit.Qubit)],
            Couplers =
            [
                .. fits.Select(source => source.Fit.Coupler)
                    .OfType<CouplerCalibration>()
                    .Select(coupler => coupler with { MeasuredAt = measuredAt }),
                .. listedCouplers,
            ],
        };
        return ProtocolCatalog.All.Aggregate(calibration, (soFar, protocol) =>
            protocol.Assemble(soFar, [.. fits.Select(source => source.Fit)])
        );
    }
}
