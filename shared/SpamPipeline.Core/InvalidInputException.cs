namespace SpamPipeline.Core;

/// <summary>Input that cannot be used. The message names the cause and the remedy.</summary>
/// <param name="message">The cause and the remedy.</param>
/// <param name="inner">The error that revealed it, if any.</param>
public sealed class InvalidInputException(string message, Exception? inner = null) : Exception(message, inner);
