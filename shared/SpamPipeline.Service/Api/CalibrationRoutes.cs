using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Text;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;

namespace SpamPipeline.Service.Api;

internal sealed class CalibrationRoutes(CalibrationStore calibrations, DeviceRegistry devices, DriftMonitor drift)
    : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("GET", "devices/{device}/calibrations", async call =>
                ApiReply.Ok((await calibrations.ListAsync(call.Device, call.Paging)).As("calibrations"))
            ),
            new("GET", "devices/{device}/calibrations/latest", async call =>
                await ExportAsync(call, await calibrations.LatestAsync(call.Device, call.Time("at")))
            ),
            new("GET", "devices/{device}/calibrations/{id}", async call =>
                await ExportAsync(call, await calibrations.GetAsync(call.Device, call.Id))
            ),
            new("POST", "devices/{device}/calibrations", ImportAsync),
            new("POST", "devices/{device}/calibrations/reported", async call =>
                ApiReply.Of(201, await drift.AfterAsync(calibrations.ImportReportedAsync(call.Device)))
            ),
            new("GET", "devices/{device}/corrections", async call =>
                ApiReply.Ok(
                    Corrections.For(
                        await calibrations.ChooseAsync(call.Device, call.Text("calibrationId"), call.Time("at")),
                        call.Text("qubits") is { } qubits ? QubitList.Parse(qubits) : null,
                        call.Text("threshold") is { } threshold
                            ? ApiCall.Number<double>(threshold, "threshold")
                            : Corrections.DefaultThreshold
                    )
                )
            ),
            new("GET", "devices/{device}/qubits/{qubit}/history", async call =>
                ApiReply.Ok(
                    (
                        await calibrations.HistoryAsync(
                            call.Device,
                            ApiCall.Number<int>(call.Path["qubit"], "The qubit"),
                            call.Paging
                        )
                    ).As("history")
                )
            ),
        ];

    private async Task<ApiReply> ExportAsync(ApiCall call, Calibration calibration)
    {
        if (
            Json.Choice<CalibrationFormat>(call.Text("format"), "format")
            is not ({ } format and not CalibrationFormat.Json)
        )
        {
            return ApiReply.Ok(calibration);
        }

        var reply = new ApiReply(
            200,
            System.Text.Encoding.UTF8.GetBytes(
                CalibrationFile.Write(calibration, format, (await devices.GetAsync(call.Device)).QubitCount)
            )
        );
        return format == CalibrationFormat.Csv ? reply with { ContentType = "text/csv; charset=utf-8" } : reply;
    }

    private async Task<ApiReply> ImportAsync(ApiCall call)
    {
        var file = CalibrationFile.Read(
            call.Body,
            call.Text("shots") is { } shots ? ApiCall.Number<long>(shots, "shots") : null
        );
        var calibration = await drift.AfterAsync(
            calibrations.ImportAsync(call.Device, file with { MeasuredAt = call.Time("measuredAt") ?? file.MeasuredAt })
        );
        return ApiReply.Of(201, calibration) with
        {
            Location = $"devices/{Uri.EscapeDataString(call.Device)}/calibrations/{calibration.Id}",
        };
    }
}
