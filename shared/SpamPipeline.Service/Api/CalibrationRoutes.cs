using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Mitigation;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Api;

internal sealed class CalibrationRoutes(
    CalibrationStore calibrations,
    CalibrationImports imports,
    QubitHistory history,
    Wanders wanders,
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
        await ExportAsync(call, await calibrations.ChooseAsync(call.Device, id: null, call.Time("at")));

    private async Task<ApiReply> GetAsync(ApiCall call) =>
        await ExportAsync(call, await calibrations.ChooseAsync(call.Device, call.Id, at: null));

    private async Task<ApiReply> RejectedAsync(ApiCall call) =>
        ApiReply.Ok(new { fits = CalibrationWarnings.RejectedFits(await calibrations.GetAsync(call.Device, call.Id)) });

    private async Task<ApiReply> TablesAsync(ApiCall call)
    {
        var id = call.Id == "latest" ? null : call.Id;
        var (timeline, _, calibration, _) = await calibrations.ChooseAsync(call.Device, id, call.Time("at"));

        // A carried result keeps its time, which leads to the calibration that measured it.
        async Task<ResultTable> WithSourceAsync(ResultTable table) =>
            table is { Source: null, MeasuredAt: { } time }
                ? table with
                {
                    Source = (await timeline.MeasuredAtAsync(time).FirstOrDefaultAsync())?.Source,
                }
                : table;

        return ApiReply.Ok(
            new { tables = await StoreCalls.ForEachAsync(ProtocolCatalog.Tables(calibration), WithSourceAsync) }
        );
    }

    private async Task<ApiReply> ImportAsync(ApiCall call)
    {
        var file = CalibrationDialects.Read(call.Body, call.Number<long>("shots"), call.Choice<BitOrder>("bitOrder"));
        var dated = file.MeasuredAt(call.Time("measuredAt")).DatedByName(call.Text("name") ?? "");
        var calibration = await drift.AfterAsync(imports.ImportAsync(call.Device, dated));
        var location = $"devices/{Uri.EscapeDataString(call.Device)}/calibrations/{calibration.Id}";
        return ApiReply.Created(await calibrations.ForReplyAsync(calibration)) with { Location = location };
    }

    private async Task<ApiReply> ImportReportedAsync(ApiCall call)
    {
        var calibration = await drift.AfterAsync(imports.ImportReportedAsync(call.Device));
        return ApiReply.Created(await calibrations.ForReplyAsync(calibration));
    }

    private async Task<ApiReply> CorrectionsAsync(ApiCall call)
    {
        var calibration = await mitigation.CalibrationAsync(call.Device, call.Text("calibrationId"), call.Time("at"));
        var qubits = call.Text("qubits") is { } list ? QubitList.Parse(list) : null;
        var request = new CorrectionsRequest(qubits, call.Number<double>("threshold"));
        var context = await mitigation.ContextAsync(call.Device, call.Text("calibrationId"), call.Time("at"));
        return ApiReply.Ok(request.Run(calibration, context));
    }

    private async Task<ApiReply> HistoryAsync(ApiCall call)
    {
        var qubit = ApiCall.ParseNumber<int>(call.Path["qubit"], "The qubit");
        var page = await history.PageAsync(call.Device, qubit, call.Paging);
        return ApiReply.Ok(page.As("history"));
    }

    private async Task<ApiReply> ExportAsync(ApiCall call, Chosen chosen)
    {
        var device = chosen.Timeline.Device;
        var calibration = CalibrationStore.ForReply(
            device,
            call.Flag("wander") ? await wanders.WithWanderAsync(chosen) : chosen.Calibration
        );
        var format = call.Choice<CalibrationFormat>("format") ?? CalibrationFormat.Json;
        if (format == CalibrationFormat.Json)
            return ApiReply.Ok(calibration);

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
