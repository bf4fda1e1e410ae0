namespace SpamPipeline.Service;

/// <summary>Checks of the settings that hold a secret, or say where one goes.</summary>
internal static class HostSettings
{
    /// <summary>Azure leaves a Key Vault reference as it is when the secret does not exist.</summary>
    public static bool IsUnresolvedSecret(string value) =>
        value.StartsWith("@Microsoft.KeyVault", StringComparison.Ordinal);

    /// <summary>Whether a secret would travel encrypted, or stay on this machine.</summary>
    public static bool IsPrivate(Uri url) =>
        url.Scheme == Uri.UriSchemeHttps || (url.Scheme == Uri.UriSchemeHttp && url.IsLoopback);
}
