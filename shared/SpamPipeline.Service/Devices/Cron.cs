using Cronos;

namespace SpamPipeline.Service.Devices;

internal static class Cron
{
    private const int FieldsWithSeconds = 6;

    public static CronExpression Read(string text)
    {
        try
        {
            var fields = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
            var format = fields == FieldsWithSeconds ? CronFormat.IncludeSeconds : CronFormat.Standard;
            return CronExpression.Parse(text, format);
        }
        catch (Exception error) when (error is FormatException or ArgumentException or MissingSeedException)
        {
            throw new InvalidInputException(
                $"The cron expression {Require.Quote(text)} cannot be read: {error.Message} "
                    + "Write it like '0 */6 * * *'.",
                error
            );
        }
    }
}
