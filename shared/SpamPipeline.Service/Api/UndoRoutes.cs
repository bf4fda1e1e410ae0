using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Api;

internal sealed class UndoRoutes(Withdrawals withdrawals, DeviceRemoval removal) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("POST", "devices/{device}/calibrations/{id}/withdraw", WithdrawAsync),
            new("DELETE", "devices/{device}", DeleteAsync),
        ];

    private async Task<ApiReply> WithdrawAsync(ApiCall call) =>
        ApiReply.Ok(await withdrawals.WithdrawAsync(call.Device, call.Id));

    private async Task<ApiReply> DeleteAsync(ApiCall call) => ApiReply.Ok(await removal.DeleteAsync(call.Device));
}
