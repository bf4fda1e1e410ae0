using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Service.Backends;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Storage;
using static System.FormattableString;

namespace SpamPipeline.Service.Calibrations;

/// <summary>Checks and publishes calibrations from outside.</summary>
internal sealed class CalibrationImports(
    Documents documents,
    DeviceRegistry devices,
    BackendCatalog backends,
    Publisher publisher,
    CalibrationStore calibrations,
    TimeProvider clock
)
{
    /// <summary>Publishes the errors that the device's backend reports, if new and not withdrawn.</summary>
    public async Task<Calibration> ImportReportedAsync(string deviceName)
    {
        var device = await devices.GetAsync(deviceName);
        var reported = await backends[device.Backend].ReportedAsync(device);
        Check(device, reported);
        var published = await PublishAsync(
            device,
            reported with
            {
                Source = CalibrationOrigin.Reported,
            },
            evenIfWithdrawn: false
        );

        var chosen = await calibrations.ChooseAsync(deviceName, published.Id, at: null);
        var ofWithdrawal = chosen.Entry.Counts ? [] : await calibrations.WithdrawalWarningsAsync(chosen);
        Warning[] warnings = [.. reported.Warnings ?? [], .. ofWithdrawal, .. published.Warnings ?? []];
        return published with { Warnings = warnings.Length == 0 ? null : warnings };
    }

    /// <summary>
    /// Publishes a file's calibrations from the oldest, or none if one does not fit the device. Returns the newest,
    /// with how the file was read.
    /// </summary>
    public async Task<Calibration> ImportAsync(string deviceName, CalibrationSeries file)
    {
        var device = await devices.GetAsync(deviceName);
        CheckNumbering(device, file.Input.Qubits);
        foreach (var calibration in file.Calibrations)
            Check(device, calibration);

        foreach (var older in file.Calibrations.SkipLast(1))
            await PublishAsync(device, older);
        return file.Annotated(await PublishAsync(device, file.Calibrations[^1]));
    }

    /// <summary>Publishes one calibration. Importing the same one again changes nothing.</summary>
    public async Task<Calibration> ImportAsync(string deviceName, Calibration imported)
    {
        var device = await devices.GetAsync(deviceName);
        Check(device, imported);
        return await PublishAsync(device, imported);
    }

    /// <summary>The store learns a qubit's wander from its own history, so it keeps none from a file.</summary>
    private static QubitCalibration AsStored(QubitCalibration qubit, DateTimeOffset? calibrationTime)
    {
        var time = qubit.Spam0?.MeasuredAt ?? qubit.MeasuredAt ?? calibrationTime;
        return qubit with { Wander = null, Undated = time is null ? true : qubit.Undated };
    }

    private static void CheckNumbering(DeviceDefinition device, IReadOnlyList<int> qubits)
    {
        var countsFromOne = qubits[0] == 1 && qubits[^1] == device.QubitCount;
        Require.That(
            !countsFromOne,
            $"The device has no qubit {device.QubitCount}; its qubits are 0 to {device.QubitCount - 1}. "
                + $"The file numbers them from 1, so define the device with a qubitCount of {device.QubitCount + 1}."
        );
    }

    private void Check(DeviceDefinition device, Calibration calibration)
    {
        var own = calibration.Qubits.Select(qubit => qubit.Qubit);
        var partners = calibration.Qubits.Select(qubit => qubit.ReadoutChecks?.Partner).OfType<int>();
        var coupled = (calibration.Couplers ?? []).SelectMany(coupler => coupler.Qubits);
        foreach (var qubit in own.Concat(partners).Concat(coupled))
            device.CheckQubit(qubit);
        FutureDates.Check(calibration.MeasuredAt, clock.GetUtcNow());
    }

    private async Task<Calibration> PublishAsync(
        DeviceDefinition device,
        Calibration imported,
        bool evenIfWithdrawn = true
    )
    {
        var measuredAt = imported.MeasuredAt ?? clock.GetUtcNow();
        var fresh = imported with
        {
            Device = null,
            SweepId = null,
            MeasuredAt = measuredAt,
            Qubits = [.. imported.Qubits.Select(qubit => AsStored(qubit, imported.MeasuredAt))],
            Warnings = null,
            Input = null,
            Source = imported.Source ?? CalibrationOrigin.Import,
        };
        var digest = Publisher.DigestOf(fresh);

        // A provider's report is known by its time, since releases differ in what they read of one.
        bool IsSameReport(HistoryEntry entry) => entry.Digest == digest || entry.Source == CalibrationOrigin.Reported;

        // A file that repeats an entry which was corrected since is a correction in turn.
        async Task<HistoryEntry?> FindCopyAsync(Timeline timeline)
        {
            var sameTime = await timeline.MeasuredAtAsync(measuredAt).ToListAsync();
            if (sameTime.Find(entry => entry.Counts) is { } last && last.Digest == digest)
                return last;
            return evenIfWithdrawn ? null : sameTime.Find(entry => !entry.Counts && IsSameReport(entry));
        }

        // With the version in it, an id is never used twice, even for a file that comes again after its withdrawal.
        var seen = await Timeline.OpenAsync(documents, device);
        var id = Keys.Id(measuredAt, Invariant($"{seen.Key}/{seen.Version}/{digest}"));
        return await publisher.PublishAsync(device, fresh with { Id = id }, FindCopyAsync);
    }
}
