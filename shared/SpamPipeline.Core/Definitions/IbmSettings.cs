namespace SpamPipeline.Core.Definitions;

/// <summary>The programs of IBM's that can run a job.</summary>
internal enum IbmProgram
{
    Sampler,
    Executor,
}

/// <summary>Which of IBM's machines a device is, and which program runs its jobs (by default the sampler).</summary>
internal sealed record IbmSettings(string Backend, IbmProgram? Program = null);
