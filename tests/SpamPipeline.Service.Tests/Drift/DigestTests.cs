using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Drift.Webhook;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Tests;

public sealed class DigestTests : IDisposable
{
    private readonly Receiver _receiver = new();
    private readonly DriftLab _lab;

    public DigestTests() => _lab = new DriftLab(_receiver.AddTo);

    public void Dispose()
    {
        _lab.Dispose();
        _receiver.Dispose();
    }

    [Fact]
    public async Task Each_calibration_that_changes_alerts_sends_one_signed_event_and_the_queue_keeps_its_own()
    {
        await _lab.StartAsync();
        var first = await _lab.ImportAsync(0.2, 0.4);
        var second = await _lab.ImportAsync(DriftLab.Usual, 0.4, 0.2);
        await _lab.ImportAsync(DriftLab.Usual, 0.4, 0.2);
        Assert.Empty(_receiver.Requests);
        await SendAsync(_lab);
        await SendAsync(_lab, minutesLater: 5);

        Assert.Equal(
            [(first, 2.0, 1.0, 0.0, 1.0), (second, 1, 0, 1, 2)],
            _receiver.Bodies.Select(body =>
                (
                    body.Text("subject"),
                    body.Number("data.opened"),
                    body.Number("data.critical"),
                    body.Number("data.resolved"),
                    body.Number("data.alerts.0.qubits.0")
                )
            )
        );
        Assert.Equal(4, _lab.Pipeline.Queue.Pending.Count);
        var (request, text) = _receiver.Requests[0];
        string Header(string name) => request.Headers.GetValues($"webhook-{name}").Single();
        var signed = Encoding.UTF8.GetBytes($"{Header("id")}.{Header("timestamp")}.{text}");
        var signature = HMACSHA256.HashData(Convert.FromBase64String(Receiver.Secret["whsec_".Length..]), signed);
        Assert.Equal($"v1,{Convert.ToBase64String(signature)}", Header("signature"));
        Assert.Equal("application/cloudevents+json", request.Content!.Headers.ContentType!.MediaType);
        Assert.Equal("spampipeline.drift.digest", _receiver.Bodies.First().Text("type"));
    }

    [Fact]
    public async Task A_failure_is_tried_again_after_doubling_pauses_and_no_secret_is_logged_or_stored()
    {
        await _lab.StartAsync();
        await _lab.ImportAsync(0.2);
        _receiver.Answer = _ => throw new HttpRequestException($"No route to {Receiver.Token}");
        var attemptedAt = new List<int>();
        for (var minute = 0; minute < 20; minute++)
        {
            if (await SendAsync(_lab, minutesLater: 1) is not null)
                attemptedAt.Add(minute);
        }

        // The pauses are 0.5, 1, 2, 4 and 8 minutes.
        Assert.Equal([0, 1, 2, 4, 8, 16], attemptedAt);
        _receiver.Answer = Receiver.Status(HttpStatusCode.Accepted);
        await SendAsync(_lab, minutesLater: 20);
        await SendAsync(_lab, minutesLater: 50);
        Assert.Equal(7, _receiver.Requests.Count);
        Assert.Single(_receiver.Requests.DistinctBy(each => each.Body));
        Assert.Contains(_receiver.Logged, line => line.Contains("could not be reached", StringComparison.Ordinal));
        Assert.All(_receiver.Logged.Concat(_lab.Pipeline.Store.Contents), text =>
            Assert.DoesNotMatch($"{Receiver.Token}|{Receiver.Secret}", text)
        );
    }

    [Fact]
    public async Task A_receiver_that_asks_for_a_pause_gets_it()
    {
        await _lab.StartAsync();
        await _lab.ImportAsync(0.2);
        using var busy = new HttpResponseMessage(HttpStatusCode.TooManyRequests);
        busy.Headers.RetryAfter = new RetryConditionHeaderValue(TimeSpan.FromMinutes(10));
        _receiver.Answer = _ => Task.FromResult(busy);
        Assert.Equal("The webhook answered 429.", await SendAsync(_lab));
        _receiver.Answer = Receiver.Status(HttpStatusCode.OK);
        await SendAsync(_lab, minutesLater: 9);
        Assert.Single(_receiver.Requests);
        await SendAsync(_lab, minutesLater: 1);
        Assert.Equal(2, _receiver.Requests.Count);
    }

    [Fact]
    public async Task A_receiver_that_hangs_holds_up_no_calibration_and_gets_no_second_copy_meanwhile()
    {
        await _lab.StartAsync();
        await _lab.ImportAsync(0.2);
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var never = new TaskCompletionSource<HttpResponseMessage>();
        _receiver.Answer = stop =>
        {
            reached.SetResult();
            return never.Task.WaitAsync(stop);
        };
        var hanging = SendAsync(_lab);
        await reached.Task;

        Assert.Null(await SendAsync(_lab));
        await _lab.Pipeline.Api.PostAsync("devices/lab/calibrations", "qubit,spam0,spam1\n1,0.3,0.3");
        Assert.Equal((2, false), (_lab.Pipeline.Queue.Pending.Count, hanging.IsCompleted));
        _lab.Pipeline.Clock.Advance(WebhookClient.Patience);
        Assert.Equal("The webhook did not answer in 10 s.", await hanging);
        Assert.Single(_receiver.Requests);
    }

    [Fact]
    public async Task The_outbox_keeps_the_newest_digests_up_to_its_limit_and_none_past_three_days()
    {
        await _lab.StartAsync();
        await _lab.ImportAsync(0.2);
        var outbox = _lab.Pipeline.Get<DigestOutbox>();
        var oldest = Assert.Single((await outbox.TrimAsync()).Waiting).Digest!;
        var later = oldest with { DetectedAt = oldest.DetectedAt.AddSeconds(1), Alerts = [] };
        await outbox.AddAsync(Enumerable.Range(0, DigestOutbox.MostWaiting).Select(i => later with { Id = $"{i}" }));
        bool IsStored(string text) =>
            _lab.Pipeline.Store.Contents.Any(row => row.Contains(text, StringComparison.Ordinal));

        _receiver.Answer = Receiver.Status(HttpStatusCode.InternalServerError);
        await SendAsync(_lab);
        Assert.Single(_receiver.Requests);
        Assert.Equal((false, true), (IsStored(oldest.Id), IsStored("nextAttemptAt")));
        await SendAsync(_lab, minutesLater: 3 * 24 * 60);
        Assert.False(IsStored("nextAttemptAt"));
        Assert.Contains(_receiver.Logged, line =>
            line.StartsWith("500 digests were given up", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_process_without_the_setting_leaves_digests_only_while_another_sends_them()
    {
        using var lab = new DriftLab();
        var server = new DigestOutbox(lab.Pipeline.Get<Documents>(), Receiver.Settings(null), lab.Pipeline.Clock);
        await lab.StartAsync();
        await lab.ImportAsync(0.2);
        await server.AnnounceSenderAsync();
        var wanted = await lab.ImportAsync(0.2, 0.2);
        lab.Pipeline.Clock.Advance(TimeSpan.FromDays(1));
        await lab.ImportAsync(0.2, 0.2, 0.2);
        Assert.Equal(wanted, Assert.Single((await server.TrimAsync()).Waiting).Digest!.CalibrationId);
    }

    [Fact]
    public async Task A_crash_at_each_write_loses_no_digest_and_repeats_one_only_if_its_answer_was_not_noted()
    {
        var copies = new List<int>();
        for (var step = 0; ; step++)
        {
            using var receiver = new Receiver();
            using var lab = new DriftLab(receiver.AddTo);
            await lab.StartAsync();
            var hasCrashed = lab.CrashAt(step);
            await lab.ImportAsync(0.2, 0.4);
            for (var tick = 0; tick < 3; tick++)
            {
                var error = await Record.ExceptionAsync(() => SendAsync(lab, minutesLater: 5));
                Assert.True(error is null or IOException);
                await lab.FinishChecksAsync();
            }

            Assert.Equal(
                2,
                Assert.Single(receiver.Bodies.DistinctBy(body => body.ToJsonString())).Number("data.opened")
            );
            copies.Add(receiver.Requests.Count);
            if (!hasCrashed())
                break;
        }

        Assert.InRange(copies.Count, 20, 100);
        Assert.Equal([2], copies.Where(count => count != 1));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_withdrawal_keeps_its_unsent_alerts_from_the_webhook_and_says_so(bool isQueueDown)
    {
        await _lab.StartAsync();
        await _lab.ImportAsync(0.2);
        await SendAsync(_lab);
        if (isQueueDown)
            _lab.Pipeline.Queue.OnSend = _ => throw new IOException("The queue is down.");
        var mistake = await _lab.ImportAsync(DriftLab.Usual, 0.4);
        _lab.Pipeline.Queue.OnSend = _ => { };
        await _lab.Pipeline.Api.PostAsync($"{_lab.Path}/calibrations/{mistake}/withdraw");
        await SendAsync(_lab);

        var alerts = _receiver.Bodies.Skip(1).SelectMany(body => body.Items("data.alerts")).ToList();

        // The one that opens is the real alert, which the mistake had resolved.
        Assert.Equal(["open", "resolved", "resolved"], alerts.Select(alert => alert.Text("status")).Order());
        Assert.Equal(0, alerts.Single(alert => alert.Text("status") == "open").Number("qubits.0"));
        Assert.Contains(alerts, alert => alert.Text("resolution") == $"The calibration {mistake} was withdrawn.");
    }

    [Fact]
    public async Task A_deleted_device_takes_its_unsent_digests_with_it_and_no_others()
    {
        await _lab.StartAsync();
        await _lab.ImportAsync(0.2);
        var outbox = _lab.Pipeline.Get<DigestOutbox>();
        var digest = Assert.Single((await outbox.TrimAsync()).Waiting).Digest!;
        await outbox.AddAsync([digest with { Id = "other", Device = "lab-2" }]);
        await _lab.Pipeline.Api.SendAsync("DELETE", _lab.Path);
        await SendAsync(_lab);
        Assert.Equal("lab-2", Assert.Single(_receiver.Bodies).Text("data.device"));
    }

    private static Task<string?> SendAsync(DriftLab lab, int minutesLater = 0)
    {
        lab.Pipeline.Clock.Advance(TimeSpan.FromMinutes(minutesLater));
        return lab.Pipeline.Get<DigestSender>().SendDueAsync();
    }
}
