using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Drift.Webhook;

namespace SpamPipeline.Service.Tests;

public class WebhookTests
{
    private const string MarkedUpName = "<!channel> & *[a](b)* {{{DATE()}}";

    [Fact]
    public void The_signature_is_that_of_the_Standard_Webhooks_example()
    {
        var message = new WebhookMessage(
            "msg_p5jXN8AQM9LWM0D4loKWxJek",
            "application/json",
            [.. """{"test": 2432232314}"""u8]
        );
        var target = Receiver.Settings("http://127.0.0.1/", Receiver.Secret).Target();
        using var request = target.Request(message, DateTimeOffset.FromUnixTimeSeconds(1614265330));
        Assert.Equal(
            ["v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="],
            request.Headers.GetValues("webhook-signature")
        );
    }

    [Fact]
    public async Task In_Slack_a_devices_name_stays_text()
    {
        var message = await ChatMessageAsync("slack");
        const string Title = "Drift on &lt;!channel&gt; &amp; *[a](b)* {{{DATE()}}: 2 opened (1 critical), 0 resolved";
        Assert.Equal((Title, Title), (message.Text("text"), message.Text("blocks.0.text.text")));
        Assert.False((bool)message["mrkdwn"]!);
        Assert.All(message.Items("blocks"), block => Assert.Equal("plain_text", block.Text("text.type")));
        Assert.StartsWith("critical: Qubit 1's", message.Text("blocks.1.text.text"));
    }

    [Fact]
    public async Task In_Teams_a_devices_name_stays_text()
    {
        var attachment = (await ChatMessageAsync("teams")).At("attachments.0")!;
        Assert.Equal("application/vnd.microsoft.card.adaptive", attachment.Text("contentType"));
        Assert.Contains("\"contentUrl\":null", attachment.ToJsonString(), StringComparison.Ordinal);
        Assert.EndsWith("adaptive-card.json", attachment.Text("content.$schema"), StringComparison.Ordinal);
        Assert.All(attachment.Items("content.body"), block =>
            Assert.Equal(("RichTextBlock", "TextRun"), (block.Text("type"), block.Text("inlines.0.type")))
        );
        var title = attachment.Text("content.body.0.inlines.0.text");
        Assert.DoesNotContain("{{", title, StringComparison.Ordinal);
        Assert.Contains(MarkedUpName, title.Replace("\u200B", "", StringComparison.Ordinal), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_digest_of_many_alerts_counts_them_all_and_shows_the_first()
    {
        using var lab = new DriftLab();
        await lab.StartAsync();
        await lab.ImportAsync(0.2);
        var alert = (await lab.Pipeline.Get<AlertStore>().StateAsync(new("lab"))).Open[0].Alert;
        var alerts = Enumerable.Range(0, 300).Select(i => alert with { Id = $"{i}" });
        var digest = Assert.Single(Digest.OfEachCalibration(alerts));
        var blocks = JsonNode.Parse(digest.ToMessage(WebhookFormat.Slack).Body)!.Items("blocks");
        Assert.Equal((300, 50, 13), (digest.Opened, digest.Alerts.Count, blocks.Length));
        Assert.StartsWith("And 290 more", blocks[^2].Text("text.text"));

        // Its three resolved alerts were past the first fifty.
        var retracted = (digest with { Resolved = 3 }).WithoutOpened()!.ToMessage(WebhookFormat.Slack);
        Assert.StartsWith("And 3 more", JsonNode.Parse(retracted.Body)!.Text("blocks.1.text.text"));
    }

    [Theory]
    [InlineData("https://hooks.slack.com/services/x", null, "Slack")]
    [InlineData("https://a.webhook.office.com/x", Receiver.Secret, "Teams")]
    [InlineData("https://a.powerplatform.com/x", "@Microsoft.KeyVault(VaultName=v;SecretName=s)", "Teams")]
    [InlineData("https://hooks.slack.com/services/x", Receiver.Secret, "Slack")]
    [InlineData("https://a.logic.azure.com/x", null, "Teams")]
    [InlineData("https://a.logic.azure.com/x", Receiver.Secret, "CloudEvents")]
    public void The_format_follows_from_the_secret_and_the_address(string url, string? secret, string format) =>
        Assert.Equal(format, Receiver.Settings(url, secret).Target().Format.ToString());

    [Theory]
    [InlineData("hush", null, null, WebhookSettings.UrlSetting)]
    [InlineData("http://lab.invalid/hush", Receiver.Secret, null, WebhookSettings.UrlSetting)]
    [InlineData("https://127.0.0.1/hush", null, null, WebhookSettings.SecretSetting)]
    [InlineData("https://127.0.0.1/hush", "hush", null, WebhookSettings.SecretSetting)]
    [InlineData("https://127.0.0.1/hush", null, "hush", WebhookSettings.FormatSetting)]
    public void A_wrong_setting_is_named_and_not_quoted(string url, string? secret, string? format, string named)
    {
        var error = Assert.Throws<InvalidInputException>(Receiver.Settings(url, secret, format).Target);
        Assert.Contains(named, error.Message);
        Assert.DoesNotContain("hush", error.Message);
    }

    [Fact]
    public async Task A_real_request_makes_no_span_and_follows_no_redirect()
    {
        var tags = new ConcurrentBag<string>();
        using var spans = new ActivityListener
        {
            ShouldListenTo = source => source.Name.Contains("System.Net", StringComparison.Ordinal),
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => tags.Add(string.Join(' ', span.TagObjects)),
        };
        ActivitySource.AddActivityListener(spans);
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var pipeline = new Pipeline();
        var target = Receiver.Settings($"http://{listener.LocalEndpoint}/{Receiver.Token}", Receiver.Secret).Target();

        var posting = pipeline.Get<WebhookClient>().PostAsync(target, new WebhookMessage("1", "application/json", []));
        var stop = TestContext.Current.CancellationToken;
        using var connection = await listener.AcceptTcpClientAsync(stop);
        using var reader = new StreamReader(connection.GetStream());
        Assert.Equal($"POST /{Receiver.Token} HTTP/1.1", await reader.ReadLineAsync(stop));
        var redirect = "HTTP/1.1 307 Moved\r\nLocation: /other\r\nContent-Length: 0\r\n\r\n"u8.ToArray();
        await connection.GetStream().WriteAsync(redirect, stop);

        Assert.Equal("The webhook answered 307.", (await posting)!.Cause);
        Assert.All(tags, text => Assert.DoesNotContain(Receiver.Token, text));
    }

    private static async Task<JsonNode> ChatMessageAsync(string format)
    {
        using var receiver = new Receiver(format);
        using var lab = new DriftLab(receiver.AddTo, MarkedUpName);
        await lab.StartAsync();
        await lab.ImportAsync(0.2, 0.4);
        await lab.Pipeline.Get<DigestSender>().SendDueAsync();
        return Assert.Single(receiver.Bodies);
    }
}
