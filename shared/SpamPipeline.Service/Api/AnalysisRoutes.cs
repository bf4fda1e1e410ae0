using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Mitigation;

namespace SpamPipeline.Service.Api;

internal sealed class AnalysisRoutes(CalibrationStore calibrations, MitigationService mitigation, TimeProvider clock)
    : IRoutes
{
    public IEnumerable<Route> Routes =>
        [
            new("POST", "tomography", TomographyAsync, Access.Mitigate),
            new(
                "GET",
                "tomography/bases",
                call =>
                    Ok(
                        new
                        {
                            bases = StateTomography.Bases(
                                QubitList.Parse(call.Text("qubits") ?? ""),
                                Json.Choice<BitOrder>(call.Text("bitOrder"), "bitOrder") ?? default
                            ),
                        }
                    ),
                Access.Mitigate
            ),
            new(
                "POST",
                "tomography/discriminate",
                call => Ok(IqDiscriminator.Run(call.Read<DiscriminateRequest>())),
                Access.Mitigate
            ),
            new("POST", "pauli/fit", call => Ok(call.Read<PauliFitRequest>().Run()), Access.Mitigate),
            new("POST", "pauli/predict", PredictAsync, Access.Mitigate),
        ];

    private static Task<ApiReply> Ok<T>(T result) => Task.FromResult(ApiReply.Ok(result));

    private async Task<ApiReply> TomographyAsync(ApiCall call)
    {
        var request = call.Read<TomographyRequest>();
        var device = request.Device ?? throw new InvalidInputException("The request lacks device.");
        return ApiReply.Ok(
            request.Run(await calibrations.ChooseAsync(device, request.CalibrationId, request.At), clock.GetUtcNow())
        );
    }

    private async Task<ApiReply> PredictAsync(ApiCall call)
    {
        var request = call.Read<PauliPredictRequest>();
        return ApiReply.Ok(
            request.Run(await mitigation.MitigatorAsync(request.Device, request.CalibrationId, request.At))
        );
    }
}
