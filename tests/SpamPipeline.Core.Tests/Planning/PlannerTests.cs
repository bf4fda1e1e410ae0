using System.Text.Json;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class PlannerTests
{
    [Theory]
    [NeedsData]
    [InlineData("nairobi", 0)]
    [InlineData("mumbai", 0)]
    [InlineData("brisbane", 1)]
    [InlineData("fez", 7)]
    public void A_real_device_is_covered_in_three_rounds_around_its_broken_couplers(string name, int broken)
    {
        JsonElement Read(string kind) =>
            Json.Read<JsonElement>(File.ReadAllBytes(Needs.Data($"ibm-devices/{kind}_{name}.json")));
        var device = IbmDevice.Twin(
            Json.ReadForeign<IbmConfiguration>(Read("conf")),
            IbmProperties.Read(Read("props"))
        );
        device.CheckLayout();
        Assert.Equal(broken, device.BrokenCouplings!.Count);
        var groups = SweepPlanner.Plan(device, new SweepSettings(), null);
        AssertValid(device, groups);
        Assert.InRange(groups.Max(group => group.Round), 1, 2);
    }

    [Fact]
    public void Random_graphs_get_valid_plans()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 200; trial++)
        {
            var count = random.Next(2, 14);
            var couplings = AllPairs(count).Where(_ => random.Next(3) == 0).ToList();
            var device = new Device
            {
                QubitCount = count,
                Couplings = couplings,
                BrokenCouplings = [.. couplings.Where(_ => random.Next(5) == 0)],
                ReadoutErrors = [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() / 10)],
            };
            var even = SweepPlanner.Plan(device, new SweepSettings(), null);
            AssertValid(device, even);
            AssertValid(
                device,
                new ShotSharing(new NoiseOutlook(device, null), PreparationEstimator.Extrapolated).Plan(even)
            );
        }
    }

    [Fact]
    public void The_ancilla_is_the_working_neighbour_with_the_least_error()
    {
        var star = new Device
        {
            QubitCount = 4,
            Couplings =
            [
                [0, 1],
                [0, 2],
                [0, 3],
            ],
            CouplingErrors = [0.001, 0.02, 0.005],
            ReadoutErrors = [0.01, 0.05, 0.01, 0.02],
        };
        var settings = new SweepSettings { Qubits = [0] };
        Assert.Equal([0, 3], Assert.Single(SweepPlanner.Plan(star, settings, null)).Qubits);
        var thirdDied = CalibrationCheck.Complete(
            Lab.Calibration((0.01, 0.01), (0.05, 0.05), (0.01, 0.01), (0.5, 0.5))
        );
        Assert.Equal([0, 2], Assert.Single(SweepPlanner.Plan(star, settings, thirdDied)).Qubits);
    }

    [Fact]
    public void One_excellent_qubit_does_not_make_a_round_for_every_other()
    {
        var trap = new Device
        {
            QubitCount = 30,
            Couplings = [.. AllPairs(30)],
            ReadoutErrors = [.. Enumerable.Range(1, 30).Select(qubit => qubit * 1e-3)],
        };
        Assert.InRange(SweepPlanner.Plan(trap, new SweepSettings(), null).Max(group => group.Round), 0, 3);
    }

    private static IEnumerable<int[]> AllPairs(int count) =>
        from a in Enumerable.Range(0, count)
        from b in Enumerable.Range(0, a)
        select new[] { b, a };

    private static void AssertValid(Device device, IReadOnlyList<PlannedGroup> groups)
    {
        var working = device.Couplings.Select(Edge.Of).Except(device.BrokenCouplings!.Select(Edge.Of)).ToHashSet();
        Assert.Equal(Enumerable.Range(0, device.QubitCount), groups.SelectMany(group => group.Serves).Order());
        Assert.Distinct(groups.Where(group => group.IsPair).Select(group => Edge.Of(group.Qubits)));
        Assert.All(groups.Where(group => group.Share?.OnlyControl is not null), group =>
            Assert.Equal([group.Qubits[group.Share!.OnlyControl!.Value]], group.Serves)
        );
        Assert.All(groups.GroupBy(group => group.Round), round =>
            Assert.Distinct(round.SelectMany(group => group.Qubits))
        );
        Assert.All(groups, group =>
            Assert.True(
                group.Qubits.Count == 2
                    ? working.Contains(Edge.Of(group.Qubits))
                    : !working.Any(edge => edge.Low == group.Qubits[0] || edge.High == group.Qubits[0])
            )
        );
    }
}
