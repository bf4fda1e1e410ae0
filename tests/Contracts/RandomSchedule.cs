using System.Text.Json.Nodes;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Storage;
using SpamPipeline.Service.Sweeps;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Testing;

/// <summary>
/// Random imports, sweeps, refits, withdrawals, reads and deletions of one device. Each is done by one of two hosts,
/// which may die at any write, or be overtaken by the other at any call.
/// </summary>
internal sealed class RandomSchedule(int seed, TestHost first, TestHost second)
{
    public const int Qubits = 2;

    private const string Definition = """{"qubitCount":2}""";

    /// <summary>Steady, lower than an earlier δ_SP allows, drifted, and dead.</summary>
    private static readonly double[] Levels = [0.02, 0.02, 0.02, 0.004, 0.2, 0.6];

    private readonly Random _random = new(seed);
    private readonly string _name = $"d{seed}";

    /// <summary>
    /// A few schedules are long, and run their sweeps through the stages. The rest publish them directly.
    /// </summary>
    private readonly bool _isLong = seed % 200 == 0;

    private readonly Dictionary<string, int?> _begunOn = [];
    private readonly List<Reply> _replies = [];
    private readonly HashSet<string> _withdrawn = [];
    private readonly List<Calibration> _sweeps = [];
    private int _measurements;

    private string Path => $"devices/{_name}";

    /// <returns>How often a host died.</returns>
    public async Task<int> RunAsync()
    {
        try
        {
            var crashes = await WorkAsync();
            await CheckAsync(_random.Next(2) == 0 ? first : second);
            return crashes;
        }
        catch (Exception error)
        {
            throw new InvalidOperationException($"Schedule {seed} failed: {error.Message}", error);
        }
    }

    /// <summary>A host that lives may be refused, but never fails.</summary>
    private static async Task<JsonNode?> TryAsync(TestHost host, string method, string path, object? body = null)
    {
        var (status, text) = await host.Api.SendAsync(method, path, body);
        Assert.True(status is < 300 or 404 or 409 || host.Store.HasDied, $"{method} {path} gave {status}: {text}");
        return status < 300 ? JsonNode.Parse(text) : null;
    }

    private async Task<int> WorkAsync()
    {
        var crashes = 0;
        await first.Api.PutAsync(Path, Definition);
        for (var steps = _isLong ? 30 : _random.Next(3, 8); steps > 0; steps--)
        {
            first.Clock.Advance(TimeSpan.FromMinutes(20));
            var (host, other) = _random.Next(2) == 0 ? (first, second) : (second, first);
            var device = await other.Get<DeviceRegistry>().GetAsync(_name);
            async Task OvertakeAsync()
            {
                if (await other.Get<DeviceRegistry>().FindAsync(_name) is { } current)
                    await ActAsync(other, current);
            }

            var (reach, longReach) = (_random.Next(10), _random.Next(_isLong ? 150 : 10));
            var writesToLive = _random.Next(3) == 0 ? Math.Max(reach, longReach) : int.MaxValue;
            host.Store.Reset(writesToLive, _random.Next(3) == 0 ? (_random.Next(1, 30), OvertakeAsync) : null);
            await ActAsync(host, device);
            crashes += host.Store.HasDied ? 1 : 0;
            host.Store.Reset();
            await RecoverAsync(other);
        }

        return crashes;
    }

    private async Task ActAsync(TestHost host, DeviceDefinition device)
    {
        try
        {
            await (
                _random.Next(20) switch
                {
                    < 8 => ImportAsync(host, device),
                    < 11 => SweepAsync(host, device),
                    < 13 => RefitAsync(host, device),
                    < 16 => WithdrawAsync(host, device),
                    < 19 => ReadAsync(host, device),
                    _ => ReplaceAsync(host),
                }
            );
        }
        catch (Exception error) when (host.Store.HasDied || error is RefusedException)
        {
            // A stage that dies, or whose device is deleted, has nobody to reply to.
        }
    }

    /// <summary>Only a deletion and a sweep need finishing. Nothing of the history does.</summary>
    private async Task RecoverAsync(TestHost host)
    {
        if (_isLong)
        {
            foreach (var sweep in await host.Get<SweepStore>().UnfinishedAsync(_name))
                await host.Api.PostAsync($"sweeps/{sweep.Id}/resume");
            await host.DrainAsync();
        }

        if (await host.Get<DeviceDeletions>().LastAsync(_name) is { Finished: false })
            await host.Get<Housekeeper>().FinishInterruptedAsync();
        if (await host.Get<DeviceRegistry>().FindAsync(_name) is null)
            await host.Api.PutAsync(Path, Definition);
    }

    /// <summary>No two have the same errors, and many have the same time.</summary>
    private Calibration Measure(DateTimeOffset? time = null)
    {
        var unique = 1e-6 * ++_measurements;
        QubitCalibration Qubit(int number)
        {
            var spam = new Estimate(_random.GetItems(Levels, 1)[0] + unique);
            var preparation = spam.Value < 0.5 && _random.Next(3) == 0 ? new Estimate(spam.Value / 2) : null;
            return new QubitCalibration
            {
                Qubit = number,
                Spam0 = spam,
                Spam1 = spam,
                Preparation = preparation,
            };
        }

        int[] qubits = _random.Next(3) is < Qubits and var only ? [only] : [0, 1];
        var measuredAt = time ?? first.Clock.Start.AddHours(-_random.Next(_isLong ? 40 : 8));
        return new Calibration { MeasuredAt = measuredAt, Qubits = [.. qubits.Select(Qubit)] };
    }

    private async Task ImportAsync(TestHost host, DeviceDefinition device)
    {
        var measured = Measure();
        _begunOn[MarkOf(measured)] = device.Incarnation;
        if (await TryAsync(host, "POST", $"{Path}/calibrations", Core.Text.Json.Write(measured)) is { } reply)
            Note(reply, device);
    }

    private async Task SweepAsync(TestHost host, DeviceDefinition device)
    {
        if (!_isLong)
        {
            var id = $"sweep{_measurements}";
            await PublishAsync(host, device, Measure() with { Id = id, SweepId = id });
            return;
        }

        await TryAsync(
            host,
            "POST",
            $"{Path}/sweeps",
            $$"""{"protocols":["readout"],"shots":512,"seed":{{_random.Next()}}}"""
        );
        await host.DrainAsync();
    }

    private async Task RefitAsync(TestHost host, DeviceDefinition device)
    {
        if (
            _isLong
            && await TryAsync(host, "GET", $"{Path}/sweeps") is { } list
            && list.Items("sweeps") is [.., var oldest]
        )
        {
            await TryAsync(host, "POST", $"sweeps/{oldest.Text("id")}/refit");
            await host.DrainAsync();
        }
        else if (_sweeps is [var sweep, ..])
        {
            var id = $"{sweep.Id}-r{_measurements}";
            await PublishAsync(host, device, Measure(sweep.MeasuredAt) with { Id = id, SweepId = sweep.Id });
        }
    }

    private async Task PublishAsync(TestHost host, DeviceDefinition device, Calibration fitted)
    {
        _sweeps.Add(fitted);
        _begunOn[MarkOf(fitted)] = device.Incarnation;
        var published = await host.Get<Publisher>().PublishAsync(device, CalibrationCheck.Complete(fitted));
        Note(JsonNode.Parse(Core.Text.Json.Write(published))!, device);
        await host.Get<DriftMonitor>().CheckAsync(_name);
    }

    private async Task WithdrawAsync(TestHost host, DeviceDefinition device)
    {
        var ids = _replies.Where(reply => reply.Incarnation == device.Incarnation).Select(reply => reply.Id).ToArray();
        if (ids.Length == 0)
            return;
        var id = _random.GetItems(ids, 1)[0];
        if (await TryAsync(host, "POST", $"{Path}/calibrations/{id}/withdraw") is { } entry)
            _withdrawn.Add(entry.Text("id"));
    }

    private async Task ReadAsync(TestHost host, DeviceDefinition device)
    {
        if (await TryAsync(host, "GET", $"{Path}/calibrations/latest") is { } reply)
            Note(reply, device);
        await TryAsync(host, "GET", $"{Path}/alerts");
    }

    private async Task ReplaceAsync(TestHost host)
    {
        await TryAsync(host, "DELETE", Path);
        await TryAsync(host, "PUT", Path, Definition);
    }

    private void Note(JsonNode calibration, DeviceDefinition device) =>
        _replies.Add(new Reply(calibration.Text("id"), device.Incarnation, calibration["qubits"]!.ToJsonString()));

    private static string MarkOf(Calibration measured) => $"{measured.Qubits[0].Spam0!.Value}";

    private async Task CheckAsync(TestHost host)
    {
        var timeline = await host.Get<CalibrationStore>().OpenAsync(_name);
        var incarnation = timeline.Device.Incarnation;
        foreach (var reply in _replies.Where(reply => reply.Incarnation == incarnation))
        {
            Assert.Equal(
                reply.Qubits,
                (await host.Api.GetAsync($"{Path}/calibrations/{reply.Id}"))["qubits"]!.ToJsonString()
            );
        }

        var listed = (await host.Api.GetAsync($"{Path}/calibrations")).Items("calibrations");
        var counting = listed.Where(entry => entry["withdrawnAt"] is null).ToList();
        Assert.DoesNotContain(counting, entry => _withdrawn.Contains(entry.Text("id")));
        var shelf = new CalibrationShelf(host.Get<Documents>(), timeline.Key);
        var newestFirst = await StoreCalls.ForEachAsync(counting, async entry =>
            (await shelf.MeasuredAsync(entry.Text("id")))!
        );
        Assert.All(newestFirst, measured =>
            Assert.Equal(incarnation, _begunOn.GetValueOrDefault(MarkOf(measured), incarnation))
        );
        if (counting is [var newest, ..])
            await CheckLatestAsync(host, newest, newestFirst);

        await host.Get<DriftMonitor>().CheckAsync(_name);
        await CalmHistory.CompareAsync(host, _name, [.. Enumerable.Reverse(newestFirst)]);
    }

    /// <summary>
    /// Without the product's own merging: each qubit has the errors of the last calibration that measured it.
    /// </summary>
    private async Task CheckLatestAsync(TestHost host, JsonNode entry, List<Calibration> newestFirst)
    {
        var latest = await host.Api.GetAsync($"{Path}/calibrations/latest");
        var expected = newestFirst
            .SelectMany(measured => measured.Qubits)
            .DistinctBy(qubit => qubit.Qubit)
            .OrderBy(qubit => qubit.Qubit);
        Assert.Equal((string?)entry["revisedAs"] ?? entry.Text("id"), latest.Text("id"));
        Assert.Equal(
            expected.Select(qubit => qubit.Spam0!.Value),
            latest.Items("qubits").Select(qubit => qubit.Number("spam0.value"))
        );
    }

    private sealed record Reply(string Id, int? Incarnation, string Qubits);
}
