using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Protocols.Pauli;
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
            new(
                "POST",
                "tomography",
                TomographyAsync,
                "reconstructState",
                "Reconstructs a state through the calibrated detector",
                Reply: typeof(TomographyResult),
                Body: typeof(TomographyRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Analysis
            ),
            new(
                "GET",
                "tomography/bases",
                ListBases,
                "listBases",
                "Lists the rotations that tomography needs",
                Reply: typeof(BasisRotation),
                List: "bases",
                Query: "qubits bitOrder",
                Needs: Access.Mitigate
            ),
            new(
                "POST",
                "tomography/discriminate",
                Discriminate,
                "discriminate",
                "Turns I/Q points into counts",
                Reply: typeof(DiscriminateResult),
                Body: typeof(DiscriminateRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Analysis
            ),
            new(
                "POST",
                "pauli/fit",
                FitPauli,
                "fitPauli",
                "Fits Pauli noise to decays",
                Reply: typeof(PauliFitResult),
                Body: typeof(PauliFitRequest),
                Query: "depths width bootstrap bitOrder radix shots",
                Needs: Access.Mitigate,
                Weight: Weight.Analysis
            ),
            new(
                "POST",
                "pauli/predict",
                PredictAsync,
                "predictPauli",
                "Predicts the noise at a depth",
                Reply: typeof(PauliPrediction),
                Body: typeof(PauliPredictRequest),
                Needs: Access.Mitigate,
                Weight: Weight.Bulk
            ),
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
