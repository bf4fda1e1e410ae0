using System.Globalization;
using SpamPipeline.Core.Definitions;

namespace SpamPipeline.Service.Devices;

/// <summary>The retention of each device that has none of its own, from the host's settings.</summary>
internal sealed class HostRetention(Func<string, string?> settings)
{
    public const string CalibrationSetting = "SPAM_CALIBRATION_RETENTION_DAYS";
    public const string CountsSetting = "SPAM_COUNTS_RETENTION_DAYS";

    public Retention Of(DeviceDefinition device) => device.Retention ?? Read();

    /// <exception cref="InvalidInputException">A setting is not a number of days.</exception>
    public Retention Read() => new(Days(CalibrationSetting), Days(CountsSetting));

    /// <summary>Null for ever, which a deployment's template can only write as 0.</summary>
    private double? Days(string name)
    {
        var text = settings(name);
        if (string.IsNullOrWhiteSpace(text))
            return null;
        var isWhole = int.TryParse(text, CultureInfo.InvariantCulture, out var days);
        Require.That(
            isWhole && days is >= 0 and <= Retention.MostDays,
            $"{name} is {Require.Quote(text)}. Give whole days from 1 to 36500, or 0 to keep everything."
        );
        return days == 0 ? null : days;
    }
}
