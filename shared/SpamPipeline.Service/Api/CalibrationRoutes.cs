namespace SpamPipeline.Service;

internal sealed class CalibrationRoutes(CalibrationStore calibrations) : IRoutes
{
    public IEnumerable<Route> Routes =>
    [
        new("GET", "devices/{device}/calibrations", async call => ApiReply.Ok((await calibrations.ListAsync(call.Device, call.Paging)).As("calibrations"))),
        new("GET", "devices/{device}/calibrations/latest", async call => ApiReply.Ok(await calibrations.LatestAsync(call.Device, call.At))),
        new("GET", "devices/{device}/calibrations/{id}", async call => ApiReply.Ok(await calibrations.GetAsync(call.Device, call.Id))),
        new("POST", "devices/{device}/calibrations", ImportAsync),
        new("GET", "devices/{device}/qubits/{qubit}/history", async call =>
            ApiReply.Ok((await calibrations.HistoryAsync(call.Device, ApiCall.Number(call.Path["qubit"], "The qubit"), call.Paging)).As("history"))),
    ];

    private async Task<ApiReply> ImportAsync(ApiCall call)
    {
        var calibration = await calibrations.ImportAsync(call.Device, CalibrationFile.Read(call.Body));
        return ApiReply.Of(201, calibration) with { Location = $"devices/{Uri.EscapeDataString(call.Device)}/calibrations/{calibration.Id}" };
    }
}
