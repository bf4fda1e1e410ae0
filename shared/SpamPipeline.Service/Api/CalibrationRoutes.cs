using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Mitigation;
using SpamPipeline.Service.Storage;

namespace SpamPipeline.Service.Api;

/// <summary>
/// Names the schema of an entry in a qubit's history: its calibration's fields for that qubit, and this one.
/// </summary>
internal sealed record QubitReading(string CalibrationId);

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
            new(
                "GET",
                "devices/{device}/calibrations",
                ListAsync,
                "listCalibrations",
                "Lists a device's calibrations",
                Reply: typeof(CalibrationEntry),
                List: "calibrations",
                Query: Route.Paged
            ),
            new(
                "GET",
                "devices/{device}/calibrations/latest",
                LatestAsync,
                "getLatestCalibration",
                "Reads the last calibration measured",
                Reply: typeof(Calibration),
                Query: "at format wander"
            ),
            new(
                "GET",
                "devices/{device}/calibrations/{id}",
                GetAsync,
                "getCalibration",
                "Reads a calibration",
                Reply: typeof(Calibration),
                Query: "format wander"
            ),
            new(
                "GET",
                "devices/{device}/calibrations/{id}/rejected",
                RejectedAsync,
                "listRejectedFits",
                "Lists the fits whose models the counts contradict",
                Reply: typeof(UsedFit),
                List: "fits"
            ),
            new(
                "GET",
                "devices/{device}/calibrations/{id}/tables",
                TablesAsync,
                "getTables",
                "Gives each protocol's results as tables; the id may be latest",
                Reply: typeof(ResultTable),
                List: "tables",
                Query: "at"
            ),
            new(
                "POST",
                "devices/{device}/calibrations",
                ImportAsync,
                "importCalibration",
                "Imports a calibration; tables, vendors' reports and counts by prepared state are taken too",
                Reply: typeof(Calibration),
                Body: typeof(Calibration),
                Status: 201,
                Query: "shots measuredAt name bitOrder",
                Weight: Weight.Bulk
            ),
            new(
                "POST",
                "devices/{device}/calibrations/reported",
                ImportReportedAsync,
                "importReported",
                "Imports the errors that IBM reports",
                Reply: typeof(Calibration),
                Status: 201,
                Weight: Weight.Bulk
            ),
            new(
                "GET",
                "devices/{device}/corrections",
                CorrectionsAsync,
                "getCorrections",
                "Gives pre-rotations and pulse amplitudes",
                Reply: typeof(Corrections),
                Query: "qubits threshold at calibrationId"
            ),
            new(
                "GET",
                "devices/{device}/qubits/{qubit}/history",
                HistoryAsync,
                "getHistory",
                "Gives a qubit in each calibration that measured it",
                Reply: typeof(QubitReading),
                List: "history",
                Query: Route.Paged
            ),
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
