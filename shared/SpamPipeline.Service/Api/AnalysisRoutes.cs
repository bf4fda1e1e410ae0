using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;
using SpamPipeline.Service.Mitigation;

namespace SpamPipeline.Service.Api;

internal sealed class AnalysisRoutes(MitigationService mitigation) : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("POST", "tomography", TomographyAsync, Access.Mitigate),
            new("GET", "tomography/bases", ListBases, Access.Mitigate),
            new("POST", "tomography/discriminate", Discriminate, Access.Mitigate),
            new("POST", "pauli/fit", FitPauli, Access.Mitigate),
            new("POST", "pauli/predict", PredictAsync, Access.Mitigate),
        ];

    private static Task<ApiReply> ListBases(ApiCall call)
    {
        var qubits = QubitList.Parse(call.Text("qubits") ?? "");
        var bitOrder = call.Choice<BitOrder>("bitOrder") ?? default;
        return Ok(new { bases = StateTomography.Bases(qubits, bitOrder) });
    }

    private static Task<ApiReply> Discriminate(ApiCall call) =>
        Ok(IqDiscriminator.Run(call.Read<DiscriminateRequest>()));

    /// <summary>A body that is a table has no fields, so its options are in the query.</summary>
    private static Task<ApiReply> FitPauli(ApiCall call)
    {
        var body = PauliFitSettings.Parse(call.Body);
        var request = body with
        {
            Depths = call.Text("depths") is { } list ? DecayTable.Depths(list) : body.Depths,
            Width = call.Number<int>("width") ?? body.Width,
            Bootstrap = call.Number<int>("bootstrap") ?? body.Bootstrap,
            BitOrder = call.Choice<BitOrder>("bitOrder") ?? body.BitOrder,
            Radix = call.Choice<Radix>("radix") ?? body.Radix,
            Shots = call.Number<long>("shots") ?? body.Shots,
        };
        return Ok(request.Run());
    }

    private static Task<ApiReply> Ok<T>(T result) => Task.FromResult(ApiReply.Ok(result));

    private async Task<ApiReply> TomographyAsync(ApiCall call)
    {
        var request = call.Read<TomographyRequest>();
        var device = request.Device ?? throw new InvalidInputException("The request lacks device.");
        var calibration = await mitigation.CalibrationAsync(device, request.CalibrationId, request.At);
        var context = await mitigation.ContextAsync(device, request.CalibrationId, request.At);
        return ApiReply.Ok(request.Run(calibration, context));
    }

    private async Task<ApiReply> PredictAsync(ApiCall call)
    {
        var request = call.Read<PauliPredictRequest>();
        var mitigator = await mitigation.MitigatorAsync(request.Device, request.CalibrationId, request.At);
        var context = await mitigation.ContextAsync(request.Device, request.CalibrationId, request.At);
        return ApiReply.Ok(request.Run(mitigator, context));
    }
}
