using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Service.Devices;

/// <summary>What a device's definition does that may not have been meant.</summary>
internal static class DefinitionWarnings
{
    /// <param name="given">The definition as the user gave it.</param>
    /// <param name="saved">The device that it became.</param>
    /// <param name="replaced">The device before, if there was one.</param>
    public static IEnumerable<Warning> Of(DeviceDefinition given, DeviceDefinition saved, DeviceDefinition? replaced)
    {
        // A preset is a simulated device by its description.
        if (!given.NamesBackend && given.Preset is null)
        {
            yield return WarningCode.DefaultBackend.Saying(
                "The definition names no backend, so the device is a simulator, and its sweeps give simulated errors. "
                    + "For a real machine, set backend to external or ibm."
            );
        }

        if (replaced is { IsSimulator: true } && !saved.IsSimulator)
        {
            yield return WarningCode.SimulatedCalibration.Saying(
                "The device was a simulator. Any errors that were simulated stay in use, with a warning, until they "
                    + "are measured on the machine or withdrawn."
            );
        }

        if (replaced?.QubitCount > saved.QubitCount)
        {
            yield return WarningCode.RemovedQubit.Saying(
                $"The device had {replaced.QubitCount} qubits, and now has {saved.QubitCount}. The next calibration "
                    + "drops the others' errors. If this is another machine, give it another name."
            );
        }
    }
}
