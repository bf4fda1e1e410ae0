using SpamPipeline.Core.Definitions;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Messaging;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Drift;

/// <summary>Empties a device's outbox: starts the alerts' sweeps, then stores, sends and digests the alerts.</summary>
internal sealed class AlertDelivery(AlertStore alerts, SweepStarter starter, IMessageQueue queue, DigestOutbox digests)
{
    public async Task DeliverAsync(DeviceDefinition device, DriftState pending)
    {
        var key = DeviceKey.Of(device);
        var outbox = pending.Outbox;
        var refusals = await StartSweepsAsync(device, outbox);
        var delivered = outbox.Select(alert => WithRefusal(alert, refusals)).ToList();
        List<Alert> stored = [.. delivered, .. pending.Corrections];
        foreach (var alert in stored)
            await alerts.PutAsync(key, alert);

        if (delivered.Count > 0)
        {
            var announced = await Task.WhenAll(delivered.Select(alert => alerts.WithAcknowledgementAsync(key, alert)));
            await queue.SendAsync(Array.ConvertAll(announced, alert => alert.ToEvent()));
            await digests.AddAsync(Digest.OfEachCalibration(announced));
        }

        await alerts.UpdateStateAsync(key, state => state.AfterDelivering(stored));
    }

    private static Alert WithRefusal(Alert alert, Dictionary<string, string> refusals)
    {
        if (alert.Recalibration?.SweepId is { } sweepId && refusals.TryGetValue(sweepId, out var refusal))
            return alert with { Recalibration = new Recalibration(Refusal: refusal) };
        return alert;
    }

    /// <returns>Why each sweep that did not start was refused, by its id.</returns>
    private async Task<Dictionary<string, string>> StartSweepsAsync(
        DeviceDefinition device,
        IReadOnlyList<Alert> outbox
    )
    {
        var refusals = new Dictionary<string, string>();
        var wantingSweeps = outbox.Where(alert =>
            alert is { Status: AlertStatus.Open, Recalibration.SweepId: not null }
        );
        foreach (var sweep in wantingSweeps.GroupBy(alert => alert.Recalibration!.SweepId!))
        {
            try
            {
                await StartSweepAsync(device, sweep.Key, sweep);
            }
            catch (Exception error) when (error is InvalidInputException or RefusedException)
            {
                refusals[sweep.Key] = error.Message;
            }
        }

        return refusals;
    }

    private async Task StartSweepAsync(DeviceDefinition device, string sweepId, IEnumerable<Alert> causes)
    {
        var settings = device.Drift?.Recalibrate
            ?? throw new InvalidInputException("The device no longer recalibrates.");
        var qubits = causes.SelectMany(alert => alert.Qubits).Distinct().Order();
        await starter.StartAsync(device.Name, settings with { Qubits = [.. qubits] }, sweepId);
    }
}
