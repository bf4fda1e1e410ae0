using System.Buffers.Text;

namespace SpamPipeline.Service.Drift.Webhook;

internal enum WebhookFormat
{
    CloudEvents,
    Slack,
    Teams,
}

/// <summary>
/// Where digests go. All of it comes from the host's environment and none from a request. No message quotes a value,
/// since the address of a Slack or Teams webhook is itself a secret.
/// </summary>
internal sealed class WebhookSettings(Func<string, string?> setting)
{
    public const string UrlSetting = "SPAM_WEBHOOK_URL";
    public const string SecretSetting = "SPAM_WEBHOOK_SECRET";
    public const string FormatSetting = "SPAM_WEBHOOK_FORMAT";

    // Standard Webhooks writes a secret as this prefix and base64, of at least this many bytes.
    private const string SecretPrefix = "whsec_";
    private const int LeastKeyBytes = 24;

    private static readonly string[] SlackDomains = [".slack.com", ".slack-gov.com"];
    private static readonly string[] TeamsDomains = [".webhook.office.com"];

    /// <summary>A Teams workflow has such an address, but so has a workflow that takes CloudEvents.</summary>
    private static readonly string[] WorkflowDomains = [".logic.azure.com", ".powerplatform.com"];

    public bool IsSet => Value(UrlSetting) is not null;

    /// <exception cref="InvalidInputException">A setting is wrong or missing.</exception>
    public WebhookTarget Target()
    {
        if (!Uri.TryCreate(Value(UrlSetting), UriKind.Absolute, out var url) || !HostSettings.IsPrivate(url))
            throw new InvalidInputException($"{UrlSetting} must be an https address, or an http one on loopback.");
        var key = Key();
        var format = NamedFormat() ?? FormatOf(url, isSigned: key is not null);
        Require.That(
            key is not null || format != WebhookFormat.CloudEvents,
            $"Set {SecretSetting} to sign CloudEvents, or set {FormatSetting} to slack or teams."
        );
        return new WebhookTarget(url, format, key);
    }

    private static WebhookFormat FormatOf(Uri url, bool isSigned)
    {
        bool IsUnder(string domain) => url.Host.EndsWith(domain, StringComparison.Ordinal);
        if (SlackDomains.Any(IsUnder))
            return WebhookFormat.Slack;
        var isTeamsWorkflow = !isSigned && WorkflowDomains.Any(IsUnder);
        return isTeamsWorkflow || TeamsDomains.Any(IsUnder) ? WebhookFormat.Teams : WebhookFormat.CloudEvents;
    }

    private WebhookFormat? NamedFormat() =>
        Value(FormatSetting)?.ToUpperInvariant() switch
        {
            null => null,
            "CLOUDEVENTS" => WebhookFormat.CloudEvents,
            "SLACK" => WebhookFormat.Slack,
            "TEAMS" => WebhookFormat.Teams,
            _ => throw new InvalidInputException($"{FormatSetting} must be cloudevents, slack or teams."),
        };

    private byte[]? Key()
    {
        if (Value(SecretSetting) is not { } secret)
            return null;
        var encoded = secret.StartsWith(SecretPrefix, StringComparison.Ordinal)
            ? secret[SecretPrefix.Length..]
            : secret;
        Require.That(
            Base64.IsValid(encoded, out var length) && length >= LeastKeyBytes,
            $"{SecretSetting} must be {LeastKeyBytes} or more bytes in base64, as 'openssl rand -base64 32' prints."
        );
        return Convert.FromBase64String(encoded);
    }

    private string? Value(string name)
    {
        var value = setting(name)?.Trim();
        return string.IsNullOrEmpty(value) || HostSettings.IsUnresolvedSecret(value) ? null : value;
    }
}
