namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>The errors that every qubit of a planted device has at one time.</summary>
internal sealed record Condition(double Preparation, double Readout0, double Readout1);
