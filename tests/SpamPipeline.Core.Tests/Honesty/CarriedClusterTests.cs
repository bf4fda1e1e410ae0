using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

/// <summary>Four qubits read at 2%, and a cluster's first member has 8% more flips while its last is in 1.</summary>
public class CarriedClusterTests
{
    private const double Usual = 0.02;
    private const double Extra = 0.08;

    private static readonly string[] Protocols = ["separate", "readout", "repeat"];
    private static readonly DateTimeOffset Monday = new(2026, 1, 5, 0, 0, 0, TimeSpan.Zero);
    private static readonly DateTimeOffset Tuesday = Monday.AddDays(1);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 2)]
    [InlineData(0, 3)]
    [InlineData(0, 1, 2)]
    [InlineData(3, 0, 1)]
    public void Sweeps_of_a_steady_device_keep_its_cluster(params int[] members)
    {
        for (var seed = 0; seed < 30; seed++)
        {
            var known = After(Search(Monday, Cluster(seed, members)), Sweep(seed, members, Usual, Extra));
            Assert.Equal(Monday, Assert.Single(known.Clusters!).MeasuredAt);
        }
    }

    [Theory]
    [InlineData(2, 0.05, Extra)]
    [InlineData(2, 0.002, Extra)]
    [InlineData(1, Usual, 0)]
    [InlineData(2, Usual, 0)]
    public void A_contradicted_cluster_is_warned_of_until_the_next_search(int source, double error, double extra)
    {
        var known = After(Search(Monday, Cluster(1, 0, source)), Sweep(1, [0, source], error, extra));
        Assert.Null(known.Clusters);
        Assert.Equal([0, source], Noted(new KnownErrors(known).Calibration));
        Assert.Contains(known.Warnings!, warning => warning.Code == "setAside" && warning.Message.Contains("cluster"));

        Assert.Empty(Noted(After(known, Search(Tuesday.AddDays(1)))));
    }

    [Fact]
    public void Only_a_newer_search_of_all_members_that_could_show_it_drops_a_cluster()
    {
        var known = Search(Monday, Cluster(1, 0, 2));
        Calibration Searching(ClusterSearch search) => Search(Tuesday) with { ClusterSearches = [search] };

        Assert.Null(After(known, Search(Tuesday)).Clusters);
        Assert.Null(After(known, Search(Monday)).Clusters);
        Assert.Null(After(known, Search(Tuesday) with { ClusterSearches = null }).Clusters);
        Assert.Null(After(Search(Tuesday), known).Clusters);
        Assert.NotNull(After(known, Search(Monday.AddDays(-1))).Clusters);
        Assert.NotNull(After(known, Searching(new() { Qubits = [0, 1] })).Clusters);
        Assert.NotNull(After(known, Searching(new() { Qubits = [0, 2], Detectable = 0.2 })).Clusters);
        Assert.NotNull(After(known, Searching(new() { Qubits = [0, 2], UntestedPairs = 1 })).Clusters);
    }

    [Fact]
    public void A_cluster_that_loses_a_member_is_set_aside_for_the_rest()
    {
        var known = Search(Monday, Cluster(1, 0, 1, 3));
        var rival = Search(Tuesday, Cluster(1, 2, 3)) with { ClusterSearches = [new() { Qubits = [2, 3] }] };
        var displaced = After(known, rival);
        Assert.Equal([2, 3], Assert.Single(displaced.Clusters!).Qubits);
        Assert.Equal([0, 1], Noted(displaced));

        var dead = new QubitCalibration { Qubit = 3, Status = QubitStatus.Dead };
        Assert.Equal([0, 1], Noted(After(known, new Calibration { Qubits = [dead], MeasuredAt = Tuesday })));
        Assert.Equal([0, 1], Noted(CarryForward.Onto(new Calibration { Qubits = [], MeasuredAt = Tuesday }, known, 3)));
    }

    [Fact]
    public void A_carried_cluster_keeps_its_simulated_mark_and_none_is_dated_ahead()
    {
        var ahead = Search(Monday, Cluster(1, 0, 2) with { MeasuredAt = Monday.AddYears(1) });
        var known = After(
            SimulatedValues.WithSource(ahead, CalibrationOrigin.Simulator),
            Sweep(1, [0, 2], Usual, Extra)
        );
        Assert.Equal((Monday, true), (known.Clusters![0].MeasuredAt, known.Clusters[0].Simulated));
        Assert.NotNull(SimulatedValues.WarningOf(known));
    }

    private static Calibration After(Calibration earlier, Calibration fresh) =>
        CarryForward.Onto(fresh, CarryForward.Onto(earlier, null, 4), 4);

    private static IEnumerable<int> Noted(Calibration known) =>
        known.Qubits.Where(qubit => qubit.HasSetAside(CarriedPart.Cluster)).Select(qubit => qubit.Qubit);

    private static Calibration Search(DateTimeOffset time, params ReadoutCluster[] clusters) =>
        CalibrationCheck.Complete(
            new Calibration
            {
                MeasuredAt = time,
                Qubits =
                [
                    .. Enumerable
                        .Range(0, 4)
                        .Select(qubit => new QubitCalibration
                        {
                            Qubit = qubit,
                            Spam0 = new(Usual),
                            Spam1 = new(Usual),
                        }),
                ],
                Clusters = clusters,
                ClusterSearches = [new() { Qubits = [0, 1, 2, 3] }],
            }
        );

    private static ReadoutCluster Cluster(int seed, params int[] members)
    {
        const long Shots = 4000;
        var random = new Random(seed);
        var states = Enumerable.Range(0, 1 << members.Length).ToList();
        double Chance(int read, int state, int bit)
        {
            var isDisturbed = bit == 0 && state >> (members.Length - 1) == 1;
            var error = isDisturbed ? Usual + Extra - 2 * Usual * Extra : Usual;
            return IndexDigits.Bit(read ^ state, bit) == 1 ? error : 1 - error;
        }

        double Joint(int read, int state) =>
            members.Select((_, bit) => Chance(read, state, bit)).Aggregate((a, b) => a * b);
        var columns = states.ConvertAll(state =>
            Sampling.Multinomial(random, Shots, [.. states.Select(read => Joint(read, state))])
        );
        return new ReadoutCluster
        {
            Qubits = members,
            Matrix = [.. states.Select(read => columns.Select(column => column[read] / (double)Shots).ToArray())],
            Shots = states.ConvertAll(_ => Shots),
        };
    }

    private static Calibration Sweep(int seed, int[] members, double error, double extra)
    {
        var noise = new NoiseModel
        {
            Qubits = [new() { Readout0 = error, Readout1 = error }],
            Crosstalk =
            [
                new()
                {
                    Qubit = members[0],
                    Source = members[^1],
                    Readout0 = extra,
                    Readout1 = extra,
                },
            ],
        };
        var device = new Device
        {
            QubitCount = 4,
            Couplings =
            [
                [0, 1],
                [2, 3],
            ],
            TwoQubitGate = TwoQubitGate.Cx,
            Simulator = noise,
        };
        return SimulatedSweep.Run(
            device,
            new SweepSettings { Protocols = [Protocols[seed % 3]], Seed = seed },
            Tuesday
        );
    }
}
