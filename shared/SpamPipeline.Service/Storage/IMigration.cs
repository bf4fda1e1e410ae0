namespace SpamPipeline.Service.Storage;

/// <summary>Brings a store of an older format up to date.</summary>
internal interface IMigration
{
    /// <summary>Ends once the store has the current format. After a failure, the next call tries again.</summary>
    Task DoneAsync();
}
