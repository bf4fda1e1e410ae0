namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>What a fit reports of each bit, and of each two.</summary>
internal sealed record PauliFigures(double[] Rates, double[] SpamFactors, double[][] Correlations);
