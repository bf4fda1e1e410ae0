using System.Text;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Formats.Ibm;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Tests;

public class CalibrationFileTests
{
    /// <summary>The expected values are read off each file by eye.</summary>
    [Theory]
    [NeedsData]
    [InlineData("props_nairobi.json", 7, 0, 0.037, 0.079)]
    [InlineData("props_mumbai.json", 27, 0, 0.0182, 0.0236)]
    [InlineData("props_brisbane.json", 127, 0, 0.025390625, 0.0302734375)]
    [InlineData("props_fez.json", 156, 0, 0.00537109375, 0.017578125)]
    [InlineData("ibm_fez_calibrations_2026-01-13T19_27_55Z.csv", 156, 1, 0.010986328125, 0.0234375)]
    [InlineData("ibm_hanoi_calibrations_10q.csv", 27, 26, 0.0076, 0.0088)]
    [InlineData("m3_calibration_hanoi.json", 8, 16, 0.0068817138671875, 0.318115234375)]
    [InlineData("m3_calibration_yonsei.json", 127, 0, 0.018339157, 0.022824585)]
    public void Real_files_import(string name, int count, int qubit, double spam0, double spam1)
    {
        var calibration = CalibrationFile.Read(File.ReadAllBytes(Needs.Data($"ibm-devices/{name}")));
        Assert.Equal(count, calibration.Qubits.Count);
        var found = calibration.Qubits.Single(each => each.Qubit == qubit);
        Assert.Equal(spam0, found.Spam0!.Value, 1e-12);
        Assert.Equal(spam1, found.Spam1!.Value, 1e-12);
    }

    [Fact]
    public void An_export_reads_back_with_what_its_format_holds()
    {
        var noise = new QubitNoise
        {
            Preparation = 0.01,
            Readout0 = 0.02,
            Readout1 = 0.05,
        };
        var original = new Calibration
        {
            MeasuredAt = DateTimeOffset.UnixEpoch,
            Qubits = Lab.Experiment(Lab.Pair(noise, noise))(1).Qubits,
        };
        Calibration Back(CalibrationFormat format) =>
            CalibrationFile.Read(Encoding.UTF8.GetBytes(CalibrationFile.Write(original, format, qubitCount: 3)));

        Assert.Equal(Json.Write(original), Json.Write(Back(CalibrationFormat.Json) with { Input = null }));
        Assert.Equal(
            original.Qubits.Select(qubit => (qubit.Spam0, qubit.Spam1, qubit.Preparation)),
            Back(CalibrationFormat.Csv).Qubits.Select(qubit => (qubit.Spam0, qubit.Spam1, qubit.Preparation))
        );
        Assert.Equal(
            original.Qubits.Select(qubit => qubit.Spam),
            Back(CalibrationFormat.M3).Qubits.Select(qubit => qubit.Spam)
        );
        Assert.All([Back(CalibrationFormat.Csv), Back(CalibrationFormat.M3)], back =>
            Assert.Equal(original.MeasuredAt, back.MeasuredAt)
        );
    }

    [Fact]
    public void M3s_matrices_have_the_prepared_state_in_their_columns_and_an_entry_for_every_qubit() =>
        Assert.Equal(
            """{"cals":[[[0.75,0.125],[0.25,0.875]],null]}""",
            CalibrationFile.Write(Lab.Calibration((0.25, 0.125)), CalibrationFormat.M3, 2).Trim()
        );

    [Fact]
    public void A_time_in_an_unknown_unit_is_not_taken_for_microseconds()
    {
        Assert.Equal(0.035, new IbmValue("gate_length", 35, "ns").Microseconds!.Value, 1e-12);
        Assert.Contains(
            "unit 'nsec'",
            Assert.Throws<InvalidInputException>(() => new IbmValue("gate_length", 35, "nsec").Microseconds).Message
        );
    }

    [Fact]
    public void A_table_from_a_European_spreadsheet_reads_and_its_shots_give_error_bars()
    {
        var qubits = CalibrationFile
            .Read(
                "Monday\n\n QUBIT ;Spam 1;Spam 0;Operational\nQ3;0,2;10%;Yes\n4;0,1;0,1;No\n"u8.ToArray(),
                shots: 10_000
            )
            .Qubits;
        Assert.Equal((3, 0.1, 0.2), (qubits[0].Qubit, qubits[0].Spam0!.Value, qubits[0].Spam1!.Value));
        Assert.Equal(0.003, qubits[0].Spam0!.StdError!.Value, 1e-5);
        Assert.Equal(QubitStatus.Dead, qubits[1].Status);
    }

    [Theory]
    [InlineData("Qubit,spam0 (%),spam1 [%]\n0,0.5,0.75")]
    [InlineData("Qubit;spam0 %;spam1;Operational;Status\n0;0,5%;0,0075;TRUE;OK")]
    [InlineData("{'qubits': [{'qubit': 0.0, 'spam0': np.float64(0.005), 'spam1': 7.5e-03}]}")]
    [InlineData(
        """{"qubits":[{"qubit":0,"spam0":0.005,"spam1":0.0075,"covariance":[[5e-324,0,0],[5e-324,1e-6,0],[0,0,0]]}]}"""
    )]
    [InlineData("""{"cals":[[[0.995,0.0075],[0.005,0.9925]],], /* by hand */ "shots":1e3,}""")]
    public void Every_form_of_the_same_errors_reads_alike(string text)
    {
        var qubit = Assert.Single(CalibrationFile.Read(Encoding.UTF8.GetBytes(text)).Qubits);
        Assert.Equal((0.005, 0.0075, QubitStatus.Ok), (qubit.Spam0!.Value, qubit.Spam1!.Value, qubit.Status));
    }

    [Theory]
    [InlineData("qubit,spam0,spam1,operational\n0,0.1,0.1,FALSCH", "yes or no")]
    [InlineData("qubit,spam0,spam1,status\n0,0.1,0.1,broken", "choose from ok, noAncilla, dead")]
    [InlineData("qubit,spam0,spam1,note\n0,0.1,0.1,\"new\n1,0.1,0.1,\n", "never closed")]
    [InlineData("""{"qubits":[{"qubit":0,"spam0":0.1,"Spam0":0.2,"spam1":0.1}]}""", "repeated")]
    [InlineData("""{"cals":[[[0.9,0.1],[0.1,0.9]]],"shots":10,"Shots":1000}""", "repeated")]
    [InlineData(
        """
            {"last_update_date":"2026-01-05",
             "qubits":[[{"name":"prob_meas1_prep0","value":0.1},{"name":"prob_meas1_prep0","value":0.2}]]}
            """,
        "two different entries"
    )]
    [InlineData("qubit,spam0,spam1\n0,0.1,0.1\n0,0.2,0.1", "twice")]
    [InlineData("qubit,spam0,spam1\n0,0,1,0,2", "comma inside a number")]
    [InlineData("qubit,spam0,spam1,measuredAt\n0,0.1,0.1,03/04/2026", "year first")]
    [InlineData("qubit,spam0,spam1,spam0\n0,0.1,0.1,0.2", "two columns")]
    [InlineData("""{"cals":[[[0.9,0.1],[0.2,0.8]]]}""", "columns sum to 1")]
    public void A_doubtful_file_is_refused_by_its_cause(string text, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InvalidInputException>(() => CalibrationFile.Read(Encoding.UTF8.GetBytes(text))).Message
        );
}
