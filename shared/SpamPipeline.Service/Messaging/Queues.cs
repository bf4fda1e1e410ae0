namespace SpamPipeline.Service.Messaging;

internal static class Queues
{
    public const string PairCircuits = "pair-circuits";
    public const string Jobs = "jobs";
    public const string PairResults = "pair-results";
    public const string Calibrations = "calibrations";

    /// <summary>For the user's own consumers.</summary>
    public const string DriftAlerts = "drift-alerts";

    /// <summary>After this many failed deliveries a message is a dead letter.</summary>
    public const int MaxDeliveries = 5;

    /// <summary>The queues that the pipeline itself consumes.</summary>
    public static IReadOnlyList<string> Stages { get; } = [PairCircuits, Jobs, PairResults, Calibrations];

    /// <summary>The pause after a failed delivery: 1, 2, 4 and 8 seconds.</summary>
    public static TimeSpan BackOff(int delivery)
    {
        var doublings = Math.Clamp(delivery - 1, 0, MaxDeliveries);
        return TimeSpan.FromSeconds(Math.Pow(2, doublings));
    }
}
