using System.Text.Json.Nodes;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Mitigation;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;

namespace SpamPipeline.Service.Api.OpenApi;

/// <summary>What the OpenAPI document says of a route.</summary>
/// <param name="Id">The name that a generated client gives it.</param>
/// <param name="Summary">What it does.</param>
/// <param name="Reply">The reply's type, or that of its items if it is a list; null for a page of HTML.</param>
/// <param name="Body">The request's type, if it has a body.</param>
/// <param name="Status">The status of success.</param>
/// <param name="List">The name under which the reply lists its items.</param>
/// <param name="Query">Its query parameters, separated by spaces.</param>
internal sealed record Operation(
    string Id,
    string Summary,
    Type? Reply,
    Type? Body = null,
    int Status = 200,
    string? List = null,
    string Query = ""
)
{
    /// <summary>The reply to a dry run, whose status is 200.</summary>
    public Type? DryRun { get; init; }

    public bool BodyIsOptional { get; init; }
}

/// <summary>Names the schema of an entry in a qubit's history: its calibration's fields for that qubit, and this one.</summary>
internal sealed record QubitReading(string CalibrationId);

internal static class Operations
{
    private const string Paged = "limit cursor";

    public static IReadOnlyDictionary<string, Operation> ByRoute { get; } =
        new Dictionary<string, Operation>
        {
            ["GET health"] = new("getHealth", "Says that the service is up", typeof(JsonObject)),
            ["GET openapi.json"] = new("getOpenApi", "Gives this document", typeof(JsonObject)),
            ["GET dashboard"] = new("getDashboard", "Gives the dashboard", null),
            ["GET devices"] = new(
                "listDevices",
                "Lists the devices",
                typeof(RegisteredDevice),
                List: "devices",
                Query: Paged
            ),
            ["GET devices/{device}"] = new("getDevice", "Reads a device", typeof(RegisteredDevice)),
            ["PUT devices/{device}"] = new(
                "putDevice",
                "Adds a device or replaces its definition",
                typeof(RegisteredDevice),
                typeof(RegisteredDevice)
            ),
            ["GET devices/{device}/schedules"] = new(
                "listSchedules",
                "Says when each schedule last ran and is due",
                typeof(ScheduleStatus),
                List: "schedules"
            ),
            ["GET devices/{device}/alerts"] = new(
                "listAlerts",
                "Lists a device's drift alerts",
                typeof(Alert),
                List: "alerts",
                Query: $"status {Paged}"
            ),
            ["POST devices/{device}/demo"] = new(
                "loadDemo",
                "Adds the simulated demo, and starts the sweep that finds its drift",
                typeof(Sweep),
                Status: 202
            ),
            ["POST devices/{device}/sweeps"] = new(
                "startSweep",
                "Starts or prices a sweep",
                typeof(Sweep),
                typeof(SweepRequest),
                202
            )
            {
                DryRun = typeof(SweepQuote),
                BodyIsOptional = true,
            },
            ["GET devices/{device}/sweeps"] = new(
                "listSweeps",
                "Lists a device's sweeps",
                typeof(Sweep),
                List: "sweeps",
                Query: Paged
            ),
            ["GET sweeps/{id}"] = new("getSweep", "Reads a sweep's status", typeof(SweepReport)),
            ["GET sweeps/{id}/circuits"] = new(
                "listCircuits",
                "Gives a sweep's circuits in OpenQASM 3",
                typeof(ExportedCircuit),
                List: "circuits"
            ),
            ["POST sweeps/{id}/results"] = new(
                "ingestResults",
                "Takes an external sweep's counts",
                typeof(IngestReply),
                typeof(IngestRequest)
            ),
            ["POST sweeps/{id}/cancel"] = new("cancelSweep", "Cancels a sweep and its jobs", typeof(SweepReport)),
            ["POST sweeps/{id}/refit"] = new(
                "refitSweep",
                "Fits the stored counts again",
                typeof(SweepReport),
                typeof(RefitRequest),
                202
            )
            {
                BodyIsOptional = true,
            },
            ["POST sweeps/{id}/resume"] = new(
                "resumeSweep",
                "Continues an unfinished or failed sweep",
                typeof(SweepReport),
                Status: 202
            ),
            ["GET devices/{device}/calibrations"] = new(
                "listCalibrations",
                "Lists a device's calibrations",
                typeof(CalibrationEntry),
                List: "calibrations",
                Query: Paged
            ),
            ["GET devices/{device}/calibrations/latest"] = new(
                "getLatestCalibration",
                "Reads the last calibration measured",
                typeof(Calibration),
                Query: "at format"
            ),
            ["GET devices/{device}/calibrations/{id}"] = new(
                "getCalibration",
                "Reads a calibration",
                typeof(Calibration),
                Query: "format"
            ),
            ["POST devices/{device}/calibrations"] = new(
                "importCalibration",
                "Imports a calibration; CSV, M3's and IBM's files are taken too",
                typeof(Calibration),
                typeof(Calibration),
                201,
                Query: "shots measuredAt"
            ),
            ["POST devices/{device}/calibrations/reported"] = new(
                "importReported",
                "Imports the errors that IBM reports",
                typeof(Calibration),
                Status: 201
            ),
            ["GET devices/{device}/corrections"] = new(
                "getCorrections",
                "Gives pre-rotations and pulse amplitudes",
                typeof(Corrections),
                Query: "qubits threshold at calibrationId"
            ),
            ["GET devices/{device}/qubits/{qubit}/history"] = new(
                "getHistory",
                "Gives a qubit in each calibration that measured it",
                typeof(QubitReading),
                List: "history",
                Query: Paged
            ),
            ["POST mitigate"] = new(
                "mitigate",
                "Mitigates one circuit's counts",
                typeof(MitigationResult),
                typeof(MitigationRequest)
            ),
            ["POST mitigate/batch"] = new(
                "mitigateBatch",
                "Mitigates several circuits from one calibration",
                typeof(BatchResult),
                typeof(BatchRequest)
            ),
            ["POST mitigate/plan"] = new(
                "planFlips",
                "Ranks flipped circuits and shares out the shots",
                typeof(FlipPlan),
                typeof(FlipPlanRequest)
            ),
            ["POST tomography"] = new(
                "reconstructState",
                "Reconstructs a state through the calibrated detector",
                typeof(TomographyResult),
                typeof(TomographyRequest)
            ),
            ["GET tomography/bases"] = new(
                "listBases",
                "Lists the rotations that tomography needs",
                typeof(BasisRotation),
                List: "bases",
                Query: "qubits bitOrder"
            ),
            ["POST tomography/discriminate"] = new(
                "discriminate",
                "Turns I/Q points into counts",
                typeof(DiscriminateResult),
                typeof(DiscriminateRequest)
            ),
            ["POST pauli/fit"] = new(
                "fitPauli",
                "Fits Pauli noise to decays",
                typeof(PauliFitResult),
                typeof(PauliFitRequest)
            ),
            ["POST pauli/predict"] = new(
                "predictPauli",
                "Predicts the noise at a depth",
                typeof(PauliPrediction),
                typeof(PauliPredictRequest)
            ),
        };
}
