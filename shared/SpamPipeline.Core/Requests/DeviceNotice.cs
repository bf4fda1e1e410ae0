using SpamPipeline.Core.Diagnostics;

namespace SpamPipeline.Core.Requests;

/// <summary>A device as it is defined now, which may not be as it was when it was calibrated.</summary>
internal sealed record DeviceNotice(int QubitCount, bool IsSimulator)
{
    /// <summary>What is doubtful in using these qubits on it.</summary>
    public IEnumerable<Warning> Warnings(IEnumerable<int> qubits)
    {
        var removed = qubits.Where(qubit => qubit >= QubitCount).Distinct().Order().ToList();
        return removed.Count == 0 ? [] : [RemovedQubits(removed)];
    }

    private Warning RemovedQubits(List<int> qubits) =>
        WarningCode.RemovedQubit.Saying(
            $"The device no longer has qubit {Require.List(qubits)}; its qubits are 0 to {QubitCount - 1}. "
                + "The errors in use are from an earlier definition. Check the qubits and the device's name."
        );
}
