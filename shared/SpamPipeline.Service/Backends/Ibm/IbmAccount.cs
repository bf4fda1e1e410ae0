namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>
/// The key, and where it may be sent. All of it comes from the host's environment and none from a request, so no
/// caller can point the key elsewhere. It is a class, not a record, so that it never prints its fields.
/// </summary>
internal sealed class IbmAccount(Func<string, string?> setting)
{
    public const string KeySetting = "IBM_QUANTUM_API_KEY";
    public const string InstanceSetting = "IBM_QUANTUM_INSTANCE";

    public string Key => Needed(KeySetting, "your IBM Cloud API key");

    public string Instance => Needed(InstanceSetting, "your instance's CRN");

    public Uri TokenUrl => Override("IBM_QUANTUM_TOKEN_URL") ?? new Uri("https://iam.cloud.ibm.com/identity/token");

    public Uri ApiUrl =>
        Override("IBM_QUANTUM_API_URL")
        ?? Instance.Split(':').ElementAtOrDefault(5) switch
        {
            "us-east" => new Uri("https://quantum.cloud.ibm.com/api/v1"),
            "eu-de" => new Uri("https://eu-de.quantum.cloud.ibm.com/api/v1"),
            _ => throw new BackendUnavailableException($"{InstanceSetting} must be a CRN in us-east or eu-de.", 400),
        };

    /// <summary>The first pause before a request is tried again.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Azure leaves a Key Vault reference as it is when the secret does not exist.</summary>
    private string Needed(string name, string what) =>
        setting(name)?.Trim() is { Length: > 0 } value
        && !value.StartsWith("@Microsoft.KeyVault", StringComparison.Ordinal)
        && !value.Any(char.IsControl)
            ? value
            : throw new BackendUnavailableException(
                $"Set {name} to {what} in the host's environment, or on Azure in its Key Vault.",
                400
            );

    private Uri? Override(string name) =>
        setting(name) is not { Length: > 0 } text ? null
        : Uri.TryCreate(text, UriKind.Absolute, out var url)
        && (url.Scheme == Uri.UriSchemeHttps || (url.Scheme == Uri.UriSchemeHttp && url.IsLoopback))
            ? url
        : throw new BackendUnavailableException($"{name} must be an https address.", 400);
}
