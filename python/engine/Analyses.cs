using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Text;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Engine;

/// <summary>Stands for a request's device.</summary>
/// <param name="Handle">The mitigator; null for one without a calibration.</param>
/// <param name="At">When the counts were taken; by default now.</param>
/// <param name="Alerts">The device's open alerts, if the calibration came from a service.</param>
/// <param name="Device">The device as it is defined now, if the calibration came from a service.</param>
internal sealed record AnalysisTarget(
    long? Handle = null,
    DateTimeOffset? At = null,
    AlertNotice[]? Alerts = null,
    DeviceNotice? Device = null
);

internal sealed record BasesRequest(IReadOnlyList<int> Qubits, BitOrder BitOrder = BitOrder.Right);

/// <summary>The HTTP API's analyses. Those that need a calibration have their route's body attached.</summary>
internal static class Analyses
{
    public static IReadOnlyList<byte[]> Mitigate(Call call)
    {
        var (body, mitigator, context) = Read<CircuitRequest>(call);
        var request = body with { Attachments = call.Attachments.From(1) };
        return PackedResults.Reply([new RequestMitigator(mitigator, context).One(request)]);
    }

    public static IReadOnlyList<byte[]> MitigateBatch(Call call)
    {
        var (body, mitigator, context) = Read<BatchRequest>(call);
        var request = body with { Attachments = call.Attachments.From(1) };
        return PackedResults.Reply(new RequestMitigator(mitigator, context).Batch(request).Results);
    }

    public static IReadOnlyList<byte[]> PlanFlips(Call call) =>
        Run(call, (FlipPlanRequest body, Mitigator mitigator, CountsContext context) =>
            new RequestMitigator(mitigator, context).Plan(body.Qubits, body.Shots, body.Order, body.MaxCircuits)
        );

    public static IReadOnlyList<byte[]> Tomography(Call call) =>
        Run(call, (TomographyRequest body, Mitigator mitigator, CountsContext context) =>
            body.Run(mitigator.Calibration, context)
        );

    public static IReadOnlyList<byte[]> Predict(Call call) =>
        Run(call, (PauliPredictRequest body, Mitigator mitigator, CountsContext context) =>
            body.Run(mitigator, context)
        );

    public static IReadOnlyList<byte[]> Corrections(Call call) =>
        Run(call, (CorrectionsRequest body, Mitigator mitigator, CountsContext context) =>
            body.Run(mitigator.Calibration, context)
        );

    public static IReadOnlyList<byte[]> PlanExperiment(Call call) =>
        Run(call, (ExperimentRequest body, Mitigator mitigator, CountsContext _) =>
            body.Plan(mitigator, DateTimeOffset.UtcNow)
        );

    public static IReadOnlyList<byte[]> CombineExperiment(Call call) =>
        Run(call, (CombineRequest body, Mitigator _, CountsContext _) =>
            (body with { Attachments = call.Attachments.From(1) }).Run()
        );

    public static IReadOnlyList<byte[]> Masks(Call call) => Call.Reply(call.Read<MasksRequest>().Run());

    public static IReadOnlyList<byte[]> FitPauli(Call call) => Call.Reply(PauliFitSettings.Parse(call.Request).Run());

    public static IReadOnlyList<byte[]> Bases(Call call)
    {
        var request = call.Read<BasesRequest>();
        return Call.Reply(StateTomography.Bases(request.Qubits, request.BitOrder));
    }

    private static IReadOnlyList<byte[]> Run<TBody, TResult>(
        Call call,
        Func<TBody, Mitigator, CountsContext, TResult> analyse
    )
    {
        var (body, mitigator, context) = Read<TBody>(call);
        return Call.Reply(analyse(body, mitigator, context));
    }

    private static (TBody Body, Mitigator Mitigator, CountsContext Context) Read<TBody>(Call call)
    {
        var target = call.Read<AnalysisTarget>();
        var body = Json.Read<TBody>(call.Attachments[0]);
        var context = AlertNotice.ForCountsAt(target.At ?? DateTimeOffset.UtcNow, target.Alerts ?? []);
        var mitigator = target.Handle is { } handle ? Mitigators.Get(handle) : Mitigator.Uncalibrated;
        return (body, mitigator, context with { Device = target.Device });
    }
}
