using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Knowledge;

/// <summary>What was doubtful in a calibration's file. It cannot be worked out again, so results pass it on.</summary>
internal static class FileWarnings
{
    public static IEnumerable<Warning> Of(Calibration calibration) =>
        (calibration.Warnings ?? []).Where(warning =>
            warning.Is(WarningCode.UnusedInput) || warning.Is(WarningCode.AmbiguousInput)
        );

    /// <summary>Counts with bit 0 on the left suggest that the calibration's own counts had it there too.</summary>
    public static IEnumerable<Warning> Of(Calibration calibration, Counts counts)
    {
        var countsOrder = counts.Origin?.BitOrder ?? counts.Style.Order;
        if (calibration.Input is not { IsBitOrderAssumed: true } || countsOrder != BitOrder.Left)
            return Of(calibration);
        var differs = InputWarnings.Ambiguous(
            "The counts have bit 0 on the left, but the calibration's file gives no order and was read with bit 0 on "
                + "the right. Add \"bitOrder\":\"left\" or \"right\" to that file; "
                + "a matrix then goes in a field named matrix."
        );
        return Of(calibration).Append(differs);
    }
}
