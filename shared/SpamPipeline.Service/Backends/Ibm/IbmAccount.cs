namespace SpamPipeline.Service.Backends.Ibm;

/// <summary>
/// The key, and where it may be sent. All of it comes from the host's environment and none from a request, so no
/// caller can point the key elsewhere. It is a class, not a record, so that it never prints its fields.
/// </summary>
internal sealed class IbmAccount(Func<string, string?> setting)
{
    public const string KeySetting = "IBM_QUANTUM_API_KEY";
    public const string InstanceSetting = "IBM_QUANTUM_INSTANCE";

    /// <summary>The region's place among the fields of a CRN (Cloud Resource Name), which colons separate.</summary>
    private const int RegionField = 5;

    public string Key => Needed(KeySetting, "your IBM Cloud API key");

    public string Instance => Needed(InstanceSetting, "your instance's CRN");

    public Uri TokenUrl => Override("IBM_QUANTUM_TOKEN_URL") ?? new Uri("https://iam.cloud.ibm.com/identity/token");

    public Uri ApiUrl => Override("IBM_QUANTUM_API_URL") ?? RegionalApiUrl();

    /// <summary>The first pause before a request is tried again.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    private Uri RegionalApiUrl()
    {
        var region = Instance.Split(':').ElementAtOrDefault(RegionField);
        return region switch
        {
            "us-east" => new Uri("https://quantum.cloud.ibm.com/api/v1"),
            "eu-de" => new Uri("https://eu-de.quantum.cloud.ibm.com/api/v1"),
            _ => throw BackendUnavailableException.Misconfigured(
                $"{InstanceSetting} must be a CRN in us-east or eu-de."
            ),
        };
    }

    private string Needed(string name, string what)
    {
        var value = setting(name)?.Trim();
        if (string.IsNullOrEmpty(value) || HostSettings.IsUnresolvedSecret(value) || value.Any(char.IsControl))
        {
            throw BackendUnavailableException.Misconfigured(
                $"Set {name} to {what} in the host's environment, or on Azure in its Key Vault."
            );
        }

        return value;
    }

    private Uri? Override(string name)
    {
        var text = setting(name);
        if (string.IsNullOrEmpty(text))
            return null;
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || !HostSettings.IsPrivate(url))
            throw BackendUnavailableException.Misconfigured($"{name} must be an https address.");
        return url;
    }
}
