using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Api;

internal sealed class UndoRoutes(Withdrawals withdrawals, DeviceRemoval removal) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new(
                "POST",
                "devices/{device}/calibrations/{id}/withdraw",
                WithdrawAsync,
                "withdrawCalibration",
                "Takes a calibration's values out of use",
                Reply: typeof(CalibrationEntry),
                Weight: Weight.Bulk
            ),
            new(
                "DELETE",
                "devices/{device}",
                DeleteAsync,
                "deleteDevice",
                "Removes a device and all that it owns",
                Reply: typeof(DeletedDevice),
                Weight: Weight.Bulk
            ),
        ];

    private async Task<ApiReply> WithdrawAsync(ApiCall call) =>
        ApiReply.Ok(await withdrawals.WithdrawAsync(call.Device, call.Id));

    private async Task<ApiReply> DeleteAsync(ApiCall call) => ApiReply.Ok(await removal.DeleteAsync(call.Device));
}
