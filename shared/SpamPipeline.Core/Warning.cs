namespace SpamPipeline.Core;

/// <summary>A reason to doubt a result.</summary>
/// <param name="Code">A stable name for programs.</param>
/// <param name="Message">The cause and the remedy.</param>
public sealed record Warning(string Code, string Message);
