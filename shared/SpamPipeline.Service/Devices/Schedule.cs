using System.Text.Json.Serialization;
using Cronos;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Service.Devices;

/// <summary>A sweep's settings, and when to run it.</summary>
internal sealed record Schedule : SweepSettings
{
    private const int FieldsWithSeconds = 6;

    /// <summary>Five fields, or six with seconds first, in UTC.</summary>
    [JsonPropertyOrder(-1)]
    public required string Cron { get; init; }

    /// <summary>Import the errors that the backend reports, and run nothing.</summary>
    public bool? Import { get; init; }

    public void CheckCron() => Expression();

    public CronExpression Expression()
    {
        try
        {
            var fields = Cron.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
            var format = fields == FieldsWithSeconds ? CronFormat.IncludeSeconds : CronFormat.Standard;
            return CronExpression.Parse(Cron, format);
        }
        catch (Exception error) when (error is FormatException or ArgumentException or MissingSeedException)
        {
            throw new InvalidInputException(
                $"The cron expression {Require.Quote(Cron)} cannot be read: {error.Message} "
                    + "Write it like '0 */6 * * *'.",
                error
            );
        }
    }
}
