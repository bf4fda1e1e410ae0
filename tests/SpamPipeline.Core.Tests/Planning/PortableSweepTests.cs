using System.Text.Json.Nodes;
using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Requests;
using SpamPipeline.Core.Simulation;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class PortableSweepTests
{
    private static readonly DateTimeOffset Time = new(2026, 1, 5, 6, 0, 0, TimeSpan.Zero);
    private static readonly Device SevenQubits = BuiltInDevices.SevenQubit();

    [Fact]
    public void A_saved_plan_whose_groups_have_flags_fits_as_one_that_names_their_protocols()
    {
        var plan = Plan(
            new SweepSettings
            {
                Protocols = ["separate", "pingpong", "parallel", "crosstalk"],
                Qubits = [0, 1, 2],
                Shots = 256,
            }
        );
        var saved = JsonNode.Parse(Json.Write(plan))!;
        foreach (var group in saved["groups"]!.AsArray().Select(group => group!.AsObject()))
        {
            var owner = (string)group["protocols"]![0]!;
            group.Remove("protocols");
            if (owner != "parallel")
                group[owner == "crosstalk" ? "whole" : "pingpong"] = owner != "readout";
        }

        var counts = Simulate(plan);

        Assert.Equal(Json.Write(Fit(plan, counts)), Json.Write(Fit(PortablePlan.Read(Json.Write(saved)), counts)));
    }

    [Fact]
    public void Whole_counts_give_each_qubit_its_planted_errors()
    {
        var plan = Plan(new SweepSettings { Shots = 1 << 20 });

        var calibration = Fit(plan, Simulate(plan));

        var planted = SevenQubits.Simulator!.ByQubit(SevenQubits.QubitCount);
        Assert.Equal(planted.Length, calibration.Qubits.Count);
        foreach (var (noise, qubit) in planted.Zip(calibration.Qubits))
            Assert.Equal(noise.Preparation, qubit.Preparation!.Value, tolerance: 0.003);
    }

    [Fact]
    public void A_saved_plan_fits_in_the_order_of_its_own_circuits()
    {
        var plan = Plan(new SweepSettings { Protocols = ["bounds", "probe"], Shots = 4096 });
        var counts = Simulate(plan);
        var backwards = PortablePlan.Read(Json.Write(plan with { Circuits = [.. plan.Circuits.Reverse()] }));

        Assert.Equal(Json.Write(Fit(plan, counts)), Json.Write(Fit(backwards, [.. Enumerable.Reverse(counts)])));
    }

    [Fact]
    public void A_saved_plan_states_the_defaults_that_its_fit_depends_on()
    {
        var settings = JsonNode.Parse(Json.Write(Plan(new SweepSettings { Protocols = ["bounds"] })))!["settings"]!;

        Assert.Equal("""["readout","separate","bounds"]""", settings["protocols"]!.ToJsonString());
        Assert.Equal("[2,16]", settings["bounds"]!["depths"]!.ToJsonString());
        Assert.Equal("extrapolated", (string?)settings["estimator"]);
        Assert.Equal(16384, (int?)settings["shots"]);
    }

    [Theory]
    [InlineData("readout")]
    [InlineData("separate")]
    [InlineData("detector")]
    [InlineData("pauli")]
    public void Reversed_bits_are_refused_with_the_order_that_fits(string protocol)
    {
        var plan = Plan(
            new SweepSettings
            {
                Protocols = [protocol],
                Qubits = [0, 1, 2, 3, 4, 5],
                Shots = 256,
            }
        );
        var counts = Simulate(plan);
        var reversed = counts.ConvertAll(each => each.Marginal([.. Enumerable.Range(0, each.Width).Reverse()]));

        var error = Assert.Throws<InvalidInputException>(() => Fit(plan, reversed));

        Assert.Contains("at the left they fit", error.Message);
        Assert.DoesNotContain(Fit(plan, counts).Qubits, qubit => qubit.Status == QubitStatus.Dead);
    }

    private static PortablePlan Plan(SweepSettings settings) =>
        PortableSweep.Plan(SevenQubits, settings with { Seed = 1 }, earlier: null, Time);

    private static List<Counts> Simulate(PortablePlan plan)
    {
        var simulator = new Simulator(SevenQubits);
        var random = new Random(1);
        return [.. plan.Circuits.Select(circuit => simulator.Run(OpenQasm.Read(circuit.Qasm), circuit.Shots, random))];
    }

    private static Calibration Fit(PortablePlan plan, List<Counts> counts) =>
        new FitRequest { Circuits = counts.ConvertAll(each => CountsSource.Of(each)) }.Run(plan, earlier: null, Time);
}
