using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Mitigation;

namespace SpamPipeline.Service.Api;

internal sealed class CalibrationRoutes(
    CalibrationStore calibrations,
    CalibrationOrigins origins,
    DeviceRegistry devices,
    DriftMonitor drift,
    MitigationService mitigation
) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("GET", "devices/{device}/calibrations", ListAsync),
            new("GET", "devices/{device}/calibrations/latest", LatestAsync),
            new("GET", "devices/{device}/calibrations/{id}", GetAsync),
            new("GET", "devices/{device}/calibrations/{id}/rejected", RejectedAsync),
            new("GET", "devices/{device}/calibrations/{id}/tables", TablesAsync),
            new("POST", "devices/{device}/calibrations", ImportAsync),
            new("POST", "devices/{device}/calibrations/reported", ImportReportedAsync),
            new("GET", "devices/{device}/corrections", CorrectionsAsync),
            new("GET", "devices/{device}/qubits/{qubit}/history", HistoryAsync),
        ];

    private async Task<ApiReply> ListAsync(ApiCall call)
    {
        var page = await calibrations.ListAsync(call.Device, call.Paging);
        return ApiReply.Ok(page.As("calibrations"));
    }

    private async Task<ApiReply> LatestAsync(ApiCall call) =>
        await ExportAsync(call, await calibrations.LatestAsync(call.Device, call.Time("at")));

    private async Task<ApiReply> GetAsync(ApiCall call) =>
        await ExportAsync(call, await calibrations.GetAsync(call.Device, call.Id));

    private async Task<ApiReply> RejectedAsync(ApiCall call) =>
        ApiReply.Ok(new { fits = CalibrationWarnings.RejectedFits(await calibrations.GetAsync(call.Device, call.Id)) });

    private async Task<ApiReply> TablesAsync(ApiCall call)
    {
        var id = call.Id == "latest" ? null : call.Id;
        var calibration = await origins.ChooseAsync(call.Device, id, call.Time("at"));
        return ApiReply.Ok(new { tables = ProtocolCatalog.Tables(calibration) });
    }

    private async Task<ApiReply> ImportAsync(ApiCall call)
    {
        var file = CalibrationDialects.Read(call.Body, call.Number<long>("shots"), call.Choice<BitOrder>("bitOrder"));
        var dated = file.MeasuredAt(call.Time("measuredAt")).DatedByName(call.Text("name") ?? "");
        var calibration = await drift.AfterAsync(calibrations.ImportAsync(call.Device, dated));
        var location = $"devices/{Uri.EscapeDataString(call.Device)}/calibrations/{calibration.Id}";
        return ApiReply.Created(await origins.ForReplyAsync(call.Device, calibration)) with { Location = location };
    }

    private async Task<ApiReply> ImportReportedAsync(ApiCall call)
    {
        var calibration = await drift.AfterAsync(calibrations.ImportReportedAsync(call.Device));
        return ApiReply.Created(await origins.ForReplyAsync(call.Device, calibration));
    }

    private async Task<ApiReply> CorrectionsAsync(ApiCall call)
    {
        var calibration = await origins.ChooseAsync(call.Device, call.Text("calibrationId"), call.Time("at"));
        var qubits = call.Text("qubits") is { } list ? QubitList.Parse(list) : null;
        var request = new CorrectionsRequest(qubits, call.Number<double>("threshold"));
        var context = await mitigation.ContextAsync(call.Device, call.Text("calibrationId"), call.Time("at"));
        return ApiReply.Ok(request.Run(calibration, context));
    }

    private async Task<ApiReply> HistoryAsync(ApiCall call)
    {
        var qubit = ApiCall.ParseNumber<int>(call.Path["qubit"], "The qubit");
        var page = await calibrations.HistoryAsync(call.Device, qubit, call.Paging);
        return ApiReply.Ok(page.As("history"));
    }

    private async Task<ApiReply> ExportAsync(ApiCall call, Calibration calibration)
    {
        calibration = await origins.ForReplyAsync(call.Device, calibration);
        if (call.Flag("wander"))
            calibration = await origins.WithWanderAsync(call.Device, calibration);
        var format = call.Choice<CalibrationFormat>("format") ?? CalibrationFormat.Json;
        if (format == CalibrationFormat.Json)
            return ApiReply.Ok(calibration);

        var device = await devices.GetAsync(call.Device);
        var text = CalibrationFile.Write(calibration, format, device.QubitCount);
        var reply = new ApiReply(200, System.Text.Encoding.UTF8.GetBytes(text));
        if (CalibrationFile.Losses(calibration, format) is [var loss])
        {
            reply = reply with
            {
                Headers = new Dictionary<string, string> { ["Spam-Warning"] = $"{loss.Code}: {loss.Message}" },
            };
        }

        return format == CalibrationFormat.Csv ? reply with { ContentType = "text/csv; charset=utf-8" } : reply;
    }
}
