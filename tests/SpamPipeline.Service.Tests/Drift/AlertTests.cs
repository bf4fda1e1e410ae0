using System.Text.Json.Nodes;
using SpamPipeline.Service.Drift;
using SpamPipeline.Service.Messaging;

namespace SpamPipeline.Service.Tests;

public sealed class AlertTests : IDisposable
{
    private readonly Pipeline _pipeline = new();
    private readonly Random _random = new(1);

    private ApiClient Api => _pipeline.Api;

    private IEnumerable<JsonNode> Events =>
        _pipeline
            .Queue.Pending.Where(entry => entry.Message.Queue == Queues.DriftAlerts)
            .Select(entry => JsonNode.Parse(entry.Message.Body)!);

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task A_step_opens_one_alert_that_warns_users_and_resolves_when_the_qubit_returns()
    {
        _pipeline.Queue.DetectsDuplicates = false;
        await QuietAsync(8, days: 8);
        var raising = await ImportAsync(8, qubit => qubit == 5 ? (0.01, 0.15) : null);
        for (var day = 0; day < 4; day++)
            await ImportAsync(8, qubit => qubit == 5 ? (0.01, 0.15 + day * 1e-3) : null);
        await _pipeline.Get<DriftMonitor>().CheckAllAsync();

        var alert = Assert.Single(await AlertsAsync());
        Assert.Equal(
            ("open", "step", "spam1", 5, raising),
            (
                alert.Text("status"),
                alert.Text("kind"),
                alert.Text("parameter"),
                (int)alert.Number("qubits.0"),
                alert.Text("calibrationId")
            )
        );
        Assert.Equal(
            [0.03, 0.15, 2 * 0.12 / 0.96],
            [alert.Number("before"), alert.Number("after"), alert.Number("bias")],
            (a, b) => Math.Abs(a - b) < 0.005
        );
        async Task<string[]> WarningsAsync(int qubit) =>
            [
                .. (await Api.PostAsync("mitigate", $$$"""{"device":"lab","qubits":[{{{qubit}}}],"counts":{"0":9}}"""))
                    .Items("warnings")
                    .Select(warning => warning.Text("code")),
            ];
        Assert.Equal(["openAlert"], await WarningsAsync(5));
        Assert.Empty(await WarningsAsync(4));

        await ImportAsync(8);
        Assert.Equal("resolved", Assert.Single(await AlertsAsync()).Text("status"));
        Assert.Empty(await WarningsAsync(5));
        var checkpoints = (await _pipeline.Get<AlertStore>().StateAsync(new("lab"))).Checkpoints;
        Assert.Equal(checkpoints.Select(each => each.Blob).Order(), await _pipeline.Store.ListBlobsAsync("drift/"));
        Assert.Equal(
            [$"{alert.Text("id")}.opened", $"{alert.Text("id")}.resolved"],
            Events.Select(each => each.Text("id"))
        );
        Assert.All(Events, each =>
            Assert.Equal(
                ("1.0", "/devices/lab", 5),
                (each.Text("specversion"), each.Text("source"), (int)each.Number("data.qubits.0"))
            )
        );
    }

    [Theory]
    [InlineData(1.8, "warning")]
    [InlineData(4, "critical")]
    public async Task A_shift_of_the_whole_device_is_one_alert_and_stays_one(double factor, string severity)
    {
        await QuietAsync(156, days: 6);
        for (var day = 0; day < 4; day++)
            await ImportAsync(156, _ => (0.01 * factor * Wander(), 0.03 * factor * Wander()));
        var alert = Assert.Single(await AlertsAsync());
        Assert.Equal(("device", 156), (alert.Text("kind"), alert.Items("qubits").Length));
        Assert.Equal(severity, alert.Text("severity"));
        await ImportAsync(156);
        Assert.Equal("resolved", Assert.Single(await AlertsAsync()).Text("status"));
    }

    [Fact]
    public async Task Deaths_and_recoveries_are_reported_from_the_second_reading()
    {
        await QuietAsync(3, days: 0);
        await ImportAsync(3, qubit => qubit == 0 ? (0.5, 0.5) : null);
        await ImportAsync(3, qubit => qubit == 1 ? (0.98, 0.01) : null);
        Assert.Equal(
            [("dead", "open", 1), ("recovered", "resolved", 0)],
            (await AlertsAsync())
                .Select(alert => (alert.Text("kind"), alert.Text("status"), (int)alert.Number("qubits.0")))
                .Order()
        );
        await ImportAsync(3);
        Assert.Equal(["resolved", "resolved"], (await AlertsAsync()).Select(alert => alert.Text("status")));
    }

    [Fact]
    public async Task Repeated_carried_and_late_readings_announce_nothing_and_resolve_nothing()
    {
        await QuietAsync(2, days: 6);
        await ImportAsync(2, _ => (0.06, 0.2));
        for (var day = 0; day < 25; day++)
            await ImportAsync(1, _ => (0.06, 0.2));
        await Api.PostAsync(
            "devices/lab/calibrations?measuredAt=2026-03-03T12:00:00Z",
            "qubit,spam0,spam1\n0,0.3,0.3\n1,0.01,0.03"
        );

        // The late spike is listed as it would have been at the time, and is no news now.
        Assert.Equal(["open", "open", "resolved"], (await AlertsAsync()).Select(alert => alert.Text("status")));
        Assert.Equal(2, Events.Count());
    }

    [Fact]
    public async Task A_late_import_of_a_dead_qubit_alerts_at_once_unless_the_qubit_was_measured_since()
    {
        await QuietAsync(3, days: 1);
        await ImportAsync(2);
        var late = await Api.PostAsync(
            "devices/lab/calibrations?measuredAt=2026-03-02T12:00:00Z",
            "qubit,spam0,spam1\n1,0.5,0.5\n2,0.5,0.5"
        );
        var alert = Assert.Single(Events)["data"]!;
        Assert.Equal(
            ("dead", "critical", 2, late.Text("id")),
            (alert.Text("kind"), alert.Text("severity"), (int)alert.Number("qubits.0"), alert.Text("calibrationId"))
        );
        await ImportAsync(2);
        Assert.Equal(
            alert.Text("id"),
            Assert.Single(await AlertsAsync(), each => each.Text("status") == "open").Text("id")
        );
    }

    [Theory]
    [InlineData(0.1, "warning")]
    [InlineData(0.25, "warning")]
    [InlineData(0.27, "critical")]
    public async Task An_alert_is_critical_when_the_earlier_calibration_leaves_less_than_half_of_Z(
        double error,
        string severity
    )
    {
        using var lab = new DriftLab();
        await lab.StartAsync();
        var counts = new Dictionary<string, int>
        {
            ["0"] = (int)Math.Round(1000 * (1 - error)),
            ["1"] = (int)Math.Round(1000 * error),
        };
        var stale = await lab.Pipeline.Api.PostAsync(
            "mitigate",
            new
            {
                device = "lab",
                qubits = new[] { 0 },
                counts,
                observables = new[] { "Z" },
            }
        );
        await lab.ImportAsync(error);

        var alert = Assert.Single(await lab.AlertsAsync());
        Assert.Equal(1 - stale.Number("expectations.0.value"), alert.Number("bias"), 1e-9);
        Assert.Equal(severity, alert.Text("severity"));
    }

    [Fact]
    public async Task Other_parameters_are_watched_too()
    {
        async Task SweepAsync(int seed, double y0, double gate, double preparation)
        {
            await Api.PutAsync(
                "devices/lab",
                new
                {
                    qubitCount = 2,
                    couplings = new[] { new[] { 0, 1 } },
                    twoQubitGate = "cx",
                    simulator = new
                    {
                        qubits = new object[]
                        {
                            new
                            {
                                qubit = 0,
                                preparation = 0.005,
                                y0,
                                readout1 = 0.1,
                            },
                            new
                            {
                                qubit = 1,
                                preparation,
                                readout1 = 0.1,
                            },
                        },
                        couplers = new[] { new { depolarizing = gate } },
                    },
                }
            );
            _pipeline.Clock.Advance(TimeSpan.FromDays(1));
            await _pipeline.SweepAsync(
                new
                {
                    protocols = new[] { "separate", "bayes" },
                    seed,
                    shots = 200_000,
                }
            );
        }

        for (var seed = 0; seed < 6; seed++)
            await SweepAsync(seed, 0.05, 0.005, 0.004);
        await SweepAsync(6, -0.05, 0.04, 0.025);
        Assert.Equal(
            ["bayes.y0 [0]", "coupler.error [0,1]", "preparation [1]"],
            (await AlertsAsync())
                .Select(alert => $"{alert.Text("parameter")} {alert["qubits"]!.ToJsonString()}")
                .Order()
        );
    }

    [Fact]
    public async Task An_alert_recalibrates_its_qubits_within_the_budget_and_the_cool_down()
    {
        await QuietAsync(
            4,
            days: 6,
            """
            ,"budget":{"secondsPerPeriod":5},
            "drift":{"recalibrate":{"protocols":["readout"],"shots":2048},"coolDownHours":36}
            """
        );
        foreach (var bad in new[] { 1, 2, 3 })
            await ImportAsync(4, qubit => qubit > 0 && qubit <= bad ? (0.06, 0.2) : null);

        var alerts = await AlertsAsync();
        Assert.Contains("budget allows", alerts[0].Text("recalibration.refusal"));
        Assert.Contains("too recent", alerts[1].Text("recalibration.refusal"));
        await _pipeline.DrainAsync();
        Assert.Equal(
            alerts[2].Text("recalibration.sweepId"),
            Assert.Single((await Api.GetAsync("devices/lab/sweeps")).Items("sweeps")).Text("id")
        );
        Assert.Equal(
            [1],
            (await Api.GetAsync($"sweeps/{alerts[2].Text("recalibration.sweepId")}/circuits"))
                .Items("circuits.0.qubits")
                .Select(qubit => (int)qubit)
        );
    }

    [Fact]
    public async Task A_probe_finds_a_detector_that_turned_and_its_recalibration_resolves_the_alert()
    {
        async Task SweepAsync(string protocol, double piX)
        {
            await Api.PutAsync(
                "devices/lab",
                $$$"""
                {{{{Pipeline.Line}}},"drift":{"recalibrate":{"protocols":["detector"]}},
                 "simulator":{"qubits":[{"preparation":0.02,"readout0":0.03,"readout1":0.05},
                  {"qubit":2,"preparation":0.02,"readout0":0.03,"readout1":0.05,"piX":{{{piX}}}}]}}
                """
            );
            _pipeline.Clock.Advance(TimeSpan.FromDays(1));
            await _pipeline.SweepAsync(new { protocols = new[] { protocol }, seed = 1 });
        }

        await SweepAsync("detector", 0);
        await SweepAsync("probe", 0);
        Assert.Empty(await AlertsAsync());
        await SweepAsync("probe", 0.15);

        var alert = Assert.Single(await AlertsAsync(), each => each.Text("kind") == "probe");
        Assert.Equal(("resolved", 2), (alert.Text("status"), (int)alert.Number("qubits.0")));
        Assert.Equal(0.15, (await _pipeline.LatestAsync()).Number("qubits.2.detector.piX.value"), 0.015);
    }

    [Fact]
    public async Task A_simulated_creep_is_caught_once_through_repeated_messages_and_crashes()
    {
        await Api.PutAsync(
            "devices/lab",
            """
            {"qubitCount":5,"simulator":{"qubits":[{"readout0":0.01,"readout1":0.03}],
             "drift":{"wander":0.1,"changes":[{"qubits":[3],"at":"2026-03-14T00:00:00Z","factorPerDay":1.1}]}}}
            """
        );
        var chaos = new Random(1);
        _pipeline.Store.OnWrite = _pipeline.Queue.OnSend = what =>
            _ =
                (
                    what.Contains("drift", StringComparison.Ordinal)
                    || what.StartsWith("Alerts", StringComparison.Ordinal)
                    || what == "Ledgers/lab"
                )
                && chaos.Next(4) == 0
                    ? throw new IOException("The process died.")
                    : 0;
        for (var day = 0; day < 27; day++)
        {
            await _pipeline.StartAsync(new { protocols = new[] { "readout" }, seed = day });
            await _pipeline.DrainAsync(chaos);
            _pipeline.Clock.Advance(TimeSpan.FromDays(1));
        }

        _pipeline.Store.OnWrite = _pipeline.Queue.OnSend = _ => { };
        await _pipeline.Get<DriftMonitor>().CheckAllAsync();
        Assert.Equal(
            ("creep", 3),
            (Assert.Single(await AlertsAsync()).Text("kind"), (int)Assert.Single(Events).Number("data.qubits.0"))
        );
    }

    private double Wander() => 0.95 + 0.1 * _random.NextDouble();

    private async Task<JsonNode[]> AlertsAsync() => (await Api.GetAsync("devices/lab/alerts")).Items("alerts");

    private async Task QuietAsync(int qubits, int days, string settings = "")
    {
        await Api.PutAsync("devices/lab", $$"""{"qubitCount":{{qubits}}{{settings}}}""");
        for (var day = 0; day < days; day++)
            await ImportAsync(qubits);
    }

    /// <summary>
    /// Imports the next day's calibration, in which a qubit wanders around 1% and 3% unless it is given errors.
    /// </summary>
    private async Task<string> ImportAsync(int count, Func<int, (double Spam0, double Spam1)?>? errors = null)
    {
        _pipeline.Clock.Advance(TimeSpan.FromDays(1));
        var qubits = Enumerable
            .Range(0, count)
            .Select(qubit => (Qubit: qubit, Errors: errors?.Invoke(qubit) ?? (0.01 * Wander(), 0.03 * Wander())))
            .Select(each => new
            {
                qubit = each.Qubit,
                spam0 = each.Errors.Item1,
                spam1 = each.Errors.Item2,
            });
        return (await Api.PostAsync("devices/lab/calibrations", new { qubits })).Text("id");
    }
}
