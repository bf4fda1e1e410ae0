using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;

namespace SpamPipeline.Core.Tests;

public class MixedGateTests
{
    [Fact]
    public void A_download_with_two_gates_keeps_each_couplers_own()
    {
        var download = IbmDownload.Read(
            "Qubit,ECR error,CNOT error,Gate time (ns)\n0,,0_1:0.02,0_1:300\n1,1_2:0.01,,1_2:660\n2,,,\n"u8.ToArray()
        );
        var device = IbmDevice.Twin(download.Configuration, download.Properties);

        Assert.Equal([TwoQubitGate.Cx, TwoQubitGate.Ecr], device.CouplingGates);
        Assert.Equal([0.02, 0.01], device.CouplingErrors);
        Assert.Empty(device.BrokenCouplings!);
        Assert.Equal([300, 660], device.Simulator!.Couplers!.Select(coupler => Math.Round(coupler.GateTime)));

        var circuit = new NativeGates(device).Circuit().Cnot(1, 0).Cnot(2, 1).Measure(0);
        var entanglers = circuit.Operations.Where(step => step.Second != Operation.NoQubit);
        Assert.Equal([new Operation(Gate.Cx, 0, 1), new Operation(Gate.Ecr, 1, 2)], entanglers);
    }
}
