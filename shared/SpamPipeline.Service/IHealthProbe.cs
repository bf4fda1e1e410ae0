namespace SpamPipeline.Service;

/// <summary>Checks one thing that the service cannot work without.</summary>
internal interface IHealthProbe
{
    /// <summary>Such as "store". Anyone may read it.</summary>
    string Part { get; }

    /// <summary>Throws if the part is faulty; only the log shows why. It is not called again until it ends.</summary>
    Task CheckAsync();
}
