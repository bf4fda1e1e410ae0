using SpamPipeline.Core.Formats.Results.Dialects;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Every JSON dialect. The first that matches reads the value.</summary>
internal static class KnownDialects
{
    public static IReadOnlyList<Dialect> All { get; } =
    [
        // Bare counts and lists come first, since a search for a field takes as long as the counts are.
        new AttachedCounts(),
        new CirqTuples(),
        new PlainCounts(),
        new TwirlList(),
        new DataFrame(),
        new CircuitList(),
        new DenseVector(),
        new ShotList(),
        // Whole documents.
        new SavedArray(),
        new EncodedObject(),
        new IbmSamplerJob(),
        new IbmSamplerPub(),
        new IbmSamplerV1(),
        new IbmExecutor(),
        new QiskitResult(),
        new QiskitExperiment(),
        new BraketTask(),
        new BraketProgramSet(),
        new CirqResult(),
        new IonQJob(),
        new MitiqResult(),
        new PytketResult(),
        new AzureV1(),
        new AzureV2(),
        new IqmMeasurements(),
        new IqmCounts(),
        // Shapes that show no vendor, where the caller's bit order wins.
        new HistogramField(),
        new MeasurementCountsField(),
        new CountsField(),
        new SamplesField(),
        new ShotRegisters(),
        new Envelope(),
        new NamedCircuits(),
    ];
}
