using System.Text.Json.Serialization;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Experiments;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Protocols.Tables;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Requests.M3;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Engine;

/// <summary>Each type that the engine reads or writes as JSON, unless one of these already holds it.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(OpenRequest))]
[JsonSerializable(typeof(SaveRequest))]
[JsonSerializable(typeof(AnalysisTarget))]
[JsonSerializable(typeof(BasesRequest))]
[JsonSerializable(typeof(IReadOnlyList<BasisRotation>))]
[JsonSerializable(typeof(FlipPlanRequest))]
[JsonSerializable(typeof(PauliPredictRequest))]
[JsonSerializable(typeof(PauliTableRequest))]
[JsonSerializable(typeof(DepthRequest[]))]
[JsonSerializable(typeof(CorrectionsRequest))]
[JsonSerializable(typeof(Corrections))]
[JsonSerializable(typeof(double[][][]))]
[JsonSerializable(typeof(string[]))]
[JsonSerializable(typeof(int[]))]
[JsonSerializable(typeof(Calibration))]
[JsonSerializable(typeof(IReadOnlyList<ResultTable>))]
[JsonSerializable(typeof(M3File))]
[JsonSerializable(typeof(IbmProperties))]
[JsonSerializable(typeof(IbmConfiguration))]
[JsonSerializable(typeof(BatchRequest))]
[JsonSerializable(typeof(IReadOnlyList<MitigationResult>))]
[JsonSerializable(typeof(KeyForm))]
[JsonSerializable(typeof(FlipPlan))]
[JsonSerializable(typeof(ConservedOnes[]))]
[JsonSerializable(typeof(ExperimentRequest))]
[JsonSerializable(typeof(ExperimentPlan))]
[JsonSerializable(typeof(CombineRequest))]
[JsonSerializable(typeof(ExperimentResult))]
[JsonSerializable(typeof(MasksRequest))]
[JsonSerializable(typeof(MaskList))]
[JsonSerializable(typeof(TomographyRequest))]
[JsonSerializable(typeof(TomographyResult))]
[JsonSerializable(typeof(PauliFitRequest))]
[JsonSerializable(typeof(PauliFitResult))]
[JsonSerializable(typeof(M3ExpectRequest))]
[JsonSerializable(typeof(M3Expectations))]
[JsonSerializable(typeof(Device))]
[JsonSerializable(typeof(SweepSettings))]
[JsonSerializable(typeof(DeviceDefinition))]
[JsonSerializable(typeof(PortablePlan))]
[JsonSerializable(typeof(FitRequest))]
[JsonSerializable(typeof(Instruction[]))]
[JsonSerializable(typeof(SimulationRequest))]
[JsonSerializable(typeof(PackingRequest))]
[JsonSerializable(typeof(int[][]))]
[JsonSerializable(typeof(List<IReadOnlyDictionary<string, double>>))]
[JsonSerializable(typeof(Dictionary<string, double>))]
[JsonSerializable(typeof(SortedDictionary<string, double>))]
[JsonSerializable(typeof(bool?))]
internal sealed partial class GeneratedJson : JsonSerializerContext;
