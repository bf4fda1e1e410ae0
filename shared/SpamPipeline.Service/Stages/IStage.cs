using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Stages;

/// <summary>
/// One stage of a sweep. Handling a message twice, late or after a crash has the effect of handling it once.
/// </summary>
internal interface IStage
{
    string Queue { get; }

    Task HandleAsync(StageMessage message);

    /// <summary>Lets the sweep go on, or end, without the work of a message that will not be tried again.</summary>
    Task GiveUpAsync(StageMessage message, string cause);
}
