using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Formats.Ibm;

namespace SpamPipeline.Core.Tests;

public class IbmDownloadTests
{
    /// <summary>The expected values are those of each file's first row, and the edges of IBM's lattices.</summary>
    [Theory]
    [NeedsData]
    [InlineData("ibm_fez_calibrations_2026-01-13T19_27_55Z.csv", "Cz", 156, 176, 0.008937, 68, 54.111)]
    [InlineData("ibm_hanoi_calibrations_10q.csv", "Cx", 27, 28, 0.01113, 305.778, 222.75)]
    public void Both_layouts_give_a_twin(
        string name,
        string gate,
        int qubits,
        int edges,
        double error,
        double nanoseconds,
        double t1
    )
    {
        var download = IbmDownload.Read(File.ReadAllBytes(Needs.Data($"ibm-devices/{name}")));
        var twin = IbmDevice.Twin(download.Configuration, download.Properties);
        twin.CheckLayout();

        Assert.Equal((gate, qubits), (twin.TwoQubitGate.ToString(), twin.QubitCount));
        Assert.Equal(edges, twin.Couplings.DistinctBy(Edge.Of).Count());
        Assert.Equal([0, 1], twin.Couplings[0]);
        Assert.Equal(error, twin.CouplingErrors![0], 1e-6);
        Assert.Equal(nanoseconds, twin.Simulator!.Couplers![0].GateTime, 1e-9);
        Assert.Equal(t1, twin.Simulator.Qubits![0].T1!.Value, 1e-3);
    }

    [Fact]
    public void A_gates_direction_and_broken_parts_are_kept()
    {
        var download = IbmDownload.Read(
            "Qubit,ECR error,Gate time (ns),Operational\n0,,,Yes\n1,1_0:0.01,1_0:660; 1_2:660,Yes\n2,,,No\n"u8.ToArray()
        );
        var device = IbmDevice.Layout(download.Configuration, download.Properties);

        Assert.Equal(["1>0", "1>2"], device.Couplings.Select(pair => string.Join('>', pair)));
        Assert.Equal([1, 2], Assert.Single(device.BrokenCouplings!));
        Assert.Equal([2], device.BrokenQubits);
    }
}
