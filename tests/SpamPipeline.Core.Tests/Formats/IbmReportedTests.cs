using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Definitions;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Formats;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Planning;
using SpamPipeline.Core.Protocols;

namespace SpamPipeline.Core.Tests;

/// <summary>IBM's init_error, and its gate_error of 1, on a line of four qubits whose second has that error.</summary>
public class IbmReportedTests
{
    private const string Configuration = """
        {"n_qubits":4,"basis_gates":["cz"],"coupling_map":[[0,1],[1,2],[2,3]]}
        """;

    private const string Download = """
        Qubit,Prob meas1 prep0,Prob meas0 prep1,Init error,√x (sx) error,Pauli-X error,CZ error
        0,0.01,0.03,0.002,0.0002,0.0002,1:0.003
        1,0.01,0.03,0.002,1,1,2:0.003
        2,0.01,0.03,0.2,0.0002,0.0002,3:0.03
        3,0.01,0.03,1,0.0002,undefined,
        """;

    /// <summary>With no error in reading 0, spam0 = δ(1 − r) and spam1 = r + δ(1 − r), so r = 0.02.</summary>
    private const double LargestPreparation = 0.01 / 0.98;

    private static readonly DateTimeOffset Reported = new(2026, 11, 2, 0, 0, 0, TimeSpan.Zero);

    public static TheoryData<string> Forms => ["x", "sx", "csv"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Init_error_is_a_marked_preparation_error_with_all_the_range_that_the_readout_allows(string form)
    {
        var read = Read(form);
        foreach (var calibration in new[] { read, Exported(read, CalibrationFormat.Csv), Exported(read, default) })
        {
            var qubits = calibration.Qubits;
            Assert.Equal(0.002, qubits[0].Preparation?.Value);
            Assert.Null(qubits[0].Preparation!.StdError);
            Assert.Equal(0, qubits[0].Preparation!.Lower);
            Assert.InRange(qubits[0].Preparation!.Upper!.Value, LargestPreparation, 2 * LargestPreparation);
            Assert.Equal(LargestPreparation, qubits[2].Preparation!.Value, 1e-12);
            Assert.Null(qubits[3].Preparation);
            Assert.Equal([0, 1, 2], Marked(calibration, "preparationReported"));
            Assert.Equal([1], Marked(calibration, "uncalibratedGates"));
        }

        Assert.True(read.Qubits[2].Preparation!.AtBoundary);
        Assert.Contains("qubit 3", Assert.Single(read.Warnings!).Message);
    }

    [Fact]
    public void A_readout_errors_interval_keeps_the_shot_noise()
    {
        var qubit = CalibrationFile.Read(Bytes(Properties("x")), shots: 1000).Qubits[0];

        Assert.True(qubit.Readout1!.Upper > 0.03 + 1.9 * Math.Sqrt(0.03 * 0.97 / 1000));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1)]
    public void A_measured_preparation_error_wins_whichever_is_newer(int days)
    {
        var measured = Table("qubit,spam0,spam1,preparation\n0,0.01,0.03,0.007", days);
        var reported = CarryForward.Dated(Read("x"));

        foreach (var (fresh, earlier) in new[] { (measured, reported), (reported, measured) })
        {
            var known = CarryForward.Onto(fresh, earlier, 4);
            Assert.Equal(0.007, known.Qubits[0].Preparation!.Value);
            Assert.Equal([1, 2], Marked(known, "preparationReported"));
        }
    }

    [Fact]
    public void The_marks_outlast_newer_combined_errors_and_a_newer_report_clears_the_gates()
    {
        var known = CarryForward.Onto(Table("qubit,spam0,spam1\n1,0.05,0.05", days: 1), Read("x"), 4);
        var repaired = Table("qubit,spam0,spam1,Pauli-X error\n1,0.05,0.05,0.001", days: 2);

        Assert.Equal([1], Marked(known, "uncalibratedGates"));
        Assert.Equal([0, 1, 2], Marked(known, "preparationReported"));
        Assert.True(known.Qubits[1].Preparation!.Upper >= 0.05);
        Assert.Empty(Marked(CarryForward.Onto(repaired, known, 4), "uncalibratedGates"));
    }

    [Fact]
    public void A_report_marks_a_qubit_that_a_sweep_has_read_since()
    {
        var healthy = Table("qubit,spam0,spam1,Pauli-X error\n1,0.01,0.03,0.001", days: -1);
        var sweep = Table("qubit,spam0,spam1\n1,0.01,0.03", days: 1) with { SweepId = "later" };
        var swept = CarryForward.Onto(sweep, healthy, 4);
        var revised = CarryForward.Onto(sweep, Read("x"), 4);

        Assert.Equal([1], Marked(CarryForward.Onto(Read("x"), swept, 4), "uncalibratedGates"));
        Assert.Equal([1], Marked(revised, "uncalibratedGates"));
    }

    [Theory]
    [InlineData(0, false, "")]
    [InlineData(0, true, "reportedPreparation")]
    [InlineData(1, false, "uncalibratedGates")]
    public void A_result_warns_of_the_marks_that_it_rests_on(int qubit, bool separates, string codes)
    {
        QubitCalibration[] used = [new KnownErrors(Read("sx")).Usable(qubit)];
        var warnings = CalibrationWarnings.For(new Reliance(used) { Separated = separates ? used : [] }, new(Reported));

        Assert.Equal(codes, string.Join(' ', warnings.Select(warning => warning.Code)));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_twin_has_the_init_error_and_reads_what_is_reported(string form)
    {
        var twin = Twin(form);
        var settings = new SweepSettings { Shots = 100_000, Seed = 1 };
        var swept = SimulatedSweep.Run(twin, settings, Reported);

        Assert.Equal(0.002, twin.Simulator!.Qubits![0].Preparation);
        Assert.Equal(LargestPreparation, twin.Simulator.Qubits[2].Preparation, 1e-12);
        Assert.All(swept.Qubits, qubit => Assert.Equal(0.01, qubit.Spam0!.Value, 0.002));
        Assert.All(swept.Qubits, qubit => Assert.Equal(0.03, qubit.Spam1!.Value, 0.003));
        Assert.Equal([1], Marked(swept, "uncalibratedGates"));
    }

    [Fact]
    public void An_uncalibrated_qubit_is_no_ancilla_even_as_the_only_or_the_best_neighbour()
    {
        var listed = Twin("csv");
        var unlisted = new Device
        {
            QubitCount = 4,
            Couplings = listed.Couplings,
            TwoQubitGate = TwoQubitGate.Cz,
        };

        foreach (var (device, latest) in new[] { (listed, null), (unlisted, Read("x")) })
        {
            var groups = SweepPlanner.Plan(device, new SweepSettings(), latest);
            Assert.Equal(["0", "1", "2 3"], groups.Select(group => string.Join(' ', group.Qubits)).Order());
        }
    }

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static Calibration Read(string form) =>
        CalibrationFile.Read(Bytes(form == "csv" ? Download : Properties(form)));

    private static Calibration Table(string text, int days) =>
        CarryForward.Dated(CalibrationFile.Read(Bytes(text)) with { MeasuredAt = Reported.AddDays(days) });

    private static Calibration Exported(Calibration calibration, CalibrationFormat format) =>
        CalibrationFile.Read(Bytes(CalibrationFile.Write(calibration, format)));

    private static DeviceDefinition Twin(string form)
    {
        string[] files = form == "csv" ? [Download] : [Configuration, Properties(form)];
        return DeviceDescription.Read(files.Select(file => (ReadOnlyMemory<byte>)Bytes(file)), withNoise: true);
    }

    /// <summary>The qubits that have a mark in the JSON that users get.</summary>
    private static List<int> Marked(Calibration calibration, string mark)
    {
        using var json = JsonDocument.Parse(CalibrationFile.Write(calibration, CalibrationFormat.Json));
        var qubits = json.RootElement.GetProperty("qubits").EnumerateArray();
        var marked = qubits.Where(qubit => qubit.TryGetProperty(mark, out var value) && value.GetBoolean());
        return [.. marked.Select(qubit => qubit.GetProperty("qubit").GetInt32())];
    }

    private static string Properties(string failedGate)
    {
        string[] initErrors = ["0.002", "0.002", "0.2", "1"];
        var qubits = initErrors.Select(error =>
            $$"""
                [{"name":"prob_meas1_prep0","value":0.01},{"name":"prob_meas0_prep1","value":0.03},
                 {"name":"init_error","value":{{error}}}]
                """
        );
        return $$"""
            {"last_update_date":"2026-11-02T00:00:00Z","qubits":[{{string.Join(',', qubits)}}],
             "gates":[{"gate":"{{failedGate}}","qubits":[1],"parameters":[{"name":"gate_error","value":1}]}]}
            """;
    }
}
