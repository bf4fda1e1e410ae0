using System.Text.Json.Serialization;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Engine;

/// <summary>Each type that the engine reads or writes as JSON, unless one of these already holds it.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(OpenRequest))]
[JsonSerializable(typeof(Calibration))]
[JsonSerializable(typeof(M3File))]
[JsonSerializable(typeof(IbmProperties))]
[JsonSerializable(typeof(IbmConfiguration))]
[JsonSerializable(typeof(BatchRequest))]
[JsonSerializable(typeof(BatchResult))]
[JsonSerializable(typeof(FlipPlan))]
[JsonSerializable(typeof(TomographyRequest))]
[JsonSerializable(typeof(TomographyResult))]
[JsonSerializable(typeof(PauliFitRequest))]
[JsonSerializable(typeof(PauliFitResult))]
[JsonSerializable(typeof(Device))]
[JsonSerializable(typeof(SweepSettings))]
[JsonSerializable(typeof(Dictionary<string, double>))]
[JsonSerializable(typeof(SortedDictionary<string, double>))]
[JsonSerializable(typeof(bool?))]
internal sealed partial class GeneratedJson : JsonSerializerContext;
