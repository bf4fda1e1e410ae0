using System.Runtime.CompilerServices;

namespace SpamPipeline.Testing;

/// <summary>Keeps the tests' alerts from a webhook that the developer's shell names.</summary>
internal static class NoRealWebhook
{
    [ModuleInitializer]
    public static void Unset()
    {
        foreach (var setting in new[] { "URL", "SECRET", "FORMAT" })
            Environment.SetEnvironmentVariable($"SPAM_WEBHOOK_{setting}", null);
    }
}
