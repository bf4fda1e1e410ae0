using System.Globalization;
using Microsoft.Extensions.Configuration;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Functions.Adapters;

/// <summary>How long a message that failed is held before it is given back.</summary>
internal sealed class RetryPauses
{
    public const string Setting = "SPAM_RETRY_PAUSE_FACTOR";

    /// <summary>Keeps the longest pause well inside a function's time limit.</summary>
    private const double LargestFactor = 10;

    private readonly double _factor = 1;

    public RetryPauses(IConfiguration settings)
    {
        var text = settings[Setting];
        if (string.IsNullOrEmpty(text))
            return;
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _factor);
        if (!isNumber || _factor is not (> 0 and <= LargestFactor))
            throw new InvalidOperationException($"{Setting} must be a number above 0 and at most {LargestFactor}.");
    }

    public TimeSpan After(int delivery) => _factor * Queues.BackOff(delivery);
}
