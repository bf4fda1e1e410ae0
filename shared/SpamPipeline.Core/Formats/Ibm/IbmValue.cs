using SpamPipeline.Core.Calibrations;

namespace SpamPipeline.Core.Formats.Ibm;

/// <summary>One measured property of a qubit or a gate.</summary>
internal sealed record IbmValue(string Name, double? Value = null, string? Unit = null, DateTimeOffset? Date = null)
{
    public double? Microseconds => Value * MicrosecondsPerUnit;

    private double MicrosecondsPerUnit =>
        Unit switch
        {
            "ns" => 1e-3,
            null or "" or "us" or "µs" or "μs" => 1,
            "ms" => 1e3,
            "s" => 1e6,
            _ => throw new InvalidInputException($"{Name} has the unit {Require.Quote(Unit)}; write ns, us, ms or s."),
        };
}

internal static class IbmValues
{
    public static IbmValue? Find(this IbmValue[] values, string name)
    {
        var found = Array.Find(values, value => value.Name == name);
        Require.That(
            values.All(value => value.Name != name || value == found),
            $"A qubit or gate has two different entries for {name}; keep one."
        );
        return found;
    }

    public static bool Operational(this IbmValue[] values) => values.Find("operational")?.Value != 0;

    /// <summary>A qubit's combined errors. Older records give only their mean.</summary>
    public static ReadoutMatrix? Spam(this IbmValue[] values)
    {
        var error0 = values.Error0()?.Value;
        var error1 = values.Error1()?.Value;
        var mean = values.Find("readout_error")?.Value;
        if (error0 is not null && error1 is not null)
            return new ReadoutMatrix(error0.Value, error1.Value);
        return mean is null ? null : new ReadoutMatrix(mean.Value, mean.Value);
    }

    /// <summary>The population of 1 after a reset that follows a 1.</summary>
    public static IbmValue? InitError(this IbmValue[] values) => values.Find("init_error");

    public static IbmValue? Error0(this IbmValue[] values) => values.Find("prob_meas1_prep0");

    public static IbmValue? Error1(this IbmValue[] values) => values.Find("prob_meas0_prep1");
}
