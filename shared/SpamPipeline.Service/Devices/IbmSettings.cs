namespace SpamPipeline.Service.Devices;

/// <summary>Which of IBM's machines a device is.</summary>
internal sealed record IbmSettings(string Backend);
