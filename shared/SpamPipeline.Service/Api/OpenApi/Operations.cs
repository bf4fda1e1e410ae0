using System.Text.Json.Nodes;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Experiments;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Tomography;
using SpamPipeline.Service.Analyses;
using SpamPipeline.Service.Calibrations;
using SpamPipeline.Service.Devices;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Scheduling;
using SpamPipeline.Service.Sweeps;
using SpamPipeline.Service.Upkeep;

namespace SpamPipeline.Service.Api.OpenApi;

/// <summary>
/// Names the schema of an entry in a qubit's history: its calibration's fields for that qubit, and this one.
/// </summary>
internal sealed record QubitReading(string CalibrationId);

internal static class Operations
{
    private const string Paged = "limit cursor";

    public static IReadOnlyDictionary<string, Operation> ByRoute { get; } =
        new Dictionary<string, Operation>
        {
            ["GET health"] = new("getHealth", "Checks the store and the queue", Reply: typeof(JsonObject)),
            ["GET openapi.json"] = new("getOpenApi", "Gives this document", Reply: typeof(JsonObject)),
            ["GET dashboard"] = new("getDashboard", "Gives the dashboard", Reply: null),
            ["GET dashboard/{version}/{folder}/{file}"] = new(
                "getDashboardFile",
                "Gives a script or style sheet that the dashboard names",
                Reply: null
            ),
            ["GET devices"] = new(
                "listDevices",
                "Lists the devices",
                Reply: typeof(DeviceDefinition),
                List: "devices",
                Query: Paged
            ),
            ["GET devices/{device}"] = new("getDevice", "Reads a device", Reply: typeof(DeviceDefinition)),
            ["PUT devices/{device}"] = new(
                "putDevice",
                "Adds a device or replaces its definition",
                Reply: typeof(DeviceDefinition),
                Body: typeof(DeviceDefinition)
            ),
            ["DELETE devices/{device}"] = new(
                "deleteDevice",
                "Removes a device and all that it owns",
                Reply: typeof(DeletedDevice)
            ),
            ["POST devices/{device}/calibrations/{id}/withdraw"] = new(
                "withdrawCalibration",
                "Takes a calibration's values out of use",
                Reply: typeof(CalibrationEntry)
            ),
            ["GET devices/{device}/schedules"] = new(
                "listSchedules",
                "Says when each schedule last ran and is due",
                Reply: typeof(ScheduleStatus),
                List: "schedules"
            ),
            ["GET devices/{device}/alerts"] = new(
                "listAlerts",
                "Lists a device's drift alerts",
                Reply: typeof(Alert),
                List: "alerts",
                Query: $"status {Paged}"
            ),
            ["POST devices/{device}/alerts/{id}/acknowledge"] = new(
                "acknowledgeAlert",
                "Notes that an alert has been seen",
                Reply: typeof(Alert)
            ),
            ["POST devices/{device}/demo"] = new(
                "loadDemo",
                "Adds the simulated demo, and starts the sweep that finds its drift",
                Reply: typeof(Sweep),
                Status: 202
            ),
            ["POST devices/{device}/sweeps"] = new(
                "startSweep",
                "Starts or prices a sweep",
                Reply: typeof(Sweep),
                Body: typeof(SweepRequest),
                Status: 202
            )
            {
                DryRun = typeof(SweepQuote),
                BodyIsOptional = true,
            },
            ["GET devices/{device}/sweeps"] = new(
                "listSweeps",
                "Lists a device's sweeps",
                Reply: typeof(Sweep),
                List: "sweeps",
                Query: $"unfinished {Paged}"
            ),
            ["GET devices/{device}/budget"] = new(
                "getBudget",
                "Says how much of a device's budget is spent",
                Reply: typeof(BudgetStatus)
            ),
            ["GET sweeps/{id}"] = new("getSweep", "Reads a sweep's status", Reply: typeof(SweepReport)),
            ["GET sweeps/{id}/circuits"] = new(
                "listCircuits",
                "Gives a sweep's circuits in OpenQASM 3",
                Reply: typeof(ExportedCircuit),
                List: "circuits"
            ),
            ["POST sweeps/{id}/results"] = new(
                "ingestResults",
                "Takes an external sweep's counts; a bare list or any file of all circuits is taken too",
                Reply: typeof(IngestReply),
                Body: typeof(IngestRequest),
                Query: "bitOrder measuredAt"
            ),
            ["POST sweeps/{id}/cancel"] = new(
                "cancelSweep",
                "Cancels a sweep and its jobs",
                Reply: typeof(SweepReport)
            ),
            ["POST sweeps/{id}/refit"] = new(
                "refitSweep",
                "Fits the stored counts again",
                Reply: typeof(SweepReport),
                Body: typeof(RefitRequest),
                Status: 202
            )
            {
                BodyIsOptional = true,
            },
            ["POST sweeps/{id}/resume"] = new(
                "resumeSweep",
                "Continues an unfinished or failed sweep",
                Reply: typeof(SweepReport),
                Status: 202
            ),
            ["GET devices/{device}/calibrations"] = new(
                "listCalibrations",
                "Lists a device's calibrations",
                Reply: typeof(CalibrationEntry),
                List: "calibrations",
                Query: Paged
            ),
            ["GET devices/{device}/calibrations/latest"] = new(
                "getLatestCalibration",
                "Reads the last calibration measured",
                Reply: typeof(Calibration),
                Query: "at format wander"
            ),
            ["GET devices/{device}/calibrations/{id}"] = new(
                "getCalibration",
                "Reads a calibration",
                Reply: typeof(Calibration),
                Query: "format wander"
            ),
            ["GET devices/{device}/calibrations/{id}/tables"] = new(
                "getTables",
                "Gives each protocol's results as tables; the id may be latest",
                Reply: typeof(ResultTable),
                List: "tables",
                Query: "at"
            ),
            ["GET protocols"] = new(
                "listProtocols",
                "Lists the protocols",
                Reply: typeof(ProtocolEntry),
                List: "protocols",
                Query: "device"
            ),
            ["POST devices/{device}/calibrations"] = new(
                "importCalibration",
                "Imports a calibration; tables, vendors' reports and counts by prepared state are taken too",
                Reply: typeof(Calibration),
                Body: typeof(Calibration),
                Status: 201,
                Query: "shots measuredAt name bitOrder"
            ),
            ["POST devices/{device}/calibrations/reported"] = new(
                "importReported",
                "Imports the errors that IBM reports",
                Reply: typeof(Calibration),
                Status: 201
            ),
            ["GET devices/{device}/calibrations/{id}/rejected"] = new(
                "listRejectedFits",
                "Lists the fits whose models the counts contradict",
                Reply: typeof(UsedFit),
                List: "fits"
            ),
            ["GET devices/{device}/corrections"] = new(
                "getCorrections",
                "Gives pre-rotations and pulse amplitudes",
                Reply: typeof(Corrections),
                Query: "qubits threshold at calibrationId"
            ),
            ["GET devices/{device}/qubits/{qubit}/history"] = new(
                "getHistory",
                "Gives a qubit in each calibration that measured it",
                Reply: typeof(QubitReading),
                List: "history",
                Query: Paged
            ),
            ["POST mitigate"] = new(
                "mitigate",
                "Mitigates one circuit's counts",
                Reply: typeof(MitigationResult),
                Body: typeof(MitigationRequest)
            ),
            ["POST mitigate/batch"] = new(
                "mitigateBatch",
                "Mitigates several circuits from one calibration",
                Reply: typeof(BatchResult),
                Body: typeof(BatchRequest)
            ),
            ["POST mitigate/plan"] = new(
                "planFlips",
                "Ranks flipped circuits and shares out the shots",
                Reply: typeof(FlipPlan),
                Body: typeof(FlipPlanRequest)
            ),
            ["POST mitigate/masks"] = new(
                "chooseMasks",
                "Gives balanced masks for twirled readout",
                Reply: typeof(MaskList),
                Body: typeof(MasksRequest)
            ),
            ["POST experiments/plan"] = new(
                "planExperiment",
                "Plans circuits as weighted variants, among probes of the errors",
                Reply: typeof(ExperimentPlan),
                Body: typeof(ExperimentRequest)
            ),
            ["POST experiments/combine"] = new(
                "combineExperiment",
                "Combines the counts of a plan's variants",
                Reply: typeof(ExperimentResult),
                Body: typeof(CombineRequest)
            ),
            ["POST tomography"] = new(
                "reconstructState",
                "Reconstructs a state through the calibrated detector",
                Reply: typeof(TomographyResult),
                Body: typeof(TomographyRequest)
            ),
            ["GET tomography/bases"] = new(
                "listBases",
                "Lists the rotations that tomography needs",
                Reply: typeof(BasisRotation),
                List: "bases",
                Query: "qubits bitOrder"
            ),
            ["POST tomography/discriminate"] = new(
                "discriminate",
                "Turns I/Q points into counts",
                Reply: typeof(DiscriminateResult),
                Body: typeof(DiscriminateRequest)
            ),
            ["POST pauli/fit"] = new(
                "fitPauli",
                "Fits Pauli noise to decays",
                Reply: typeof(PauliFitResult),
                Body: typeof(PauliFitRequest),
                Query: "depths width bootstrap bitOrder radix shots"
            ),
            ["POST pauli/predict"] = new(
                "predictPauli",
                "Predicts the noise at a depth",
                Reply: typeof(PauliPrediction),
                Body: typeof(PauliPredictRequest)
            ),
        };
}
