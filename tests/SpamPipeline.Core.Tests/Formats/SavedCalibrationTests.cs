using System.Text;
using SpamPipeline.Core.Formats;
using static SpamPipeline.Testing.SavedFiles;

namespace SpamPipeline.Core.Tests;

/// <summary>In each file, the first qubit's errors are 0.1 and 0.2, and the second's 0 and 0.3.</summary>
public class SavedCalibrationTests
{
    /// <summary>The Kronecker product of the second qubit's matrix and the first's, so bit 0 is the lowest.</summary>
    private const string Product = "[[0.9,0.2,0.27,0.06],[0.1,0.8,0.03,0.24],[0,0,0.63,0.14],[0,0,0.07,0.56]]";

    private const string ProductByRows = "[[0.9,0.1,0,0],[0.2,0.8,0,0],[0.27,0.03,0.63,0.07],[0.06,0.24,0.14,0.56]]";
    private const string History = "0,0.3,0.3,lab,{0}\n1,0.3,0.3,lab,{0}\n0,0.1,0.2,lab,{1}\n1,0,0.3,lab,{1}\n";

    private static readonly double[] Errors = [0.1, 0.2, 0, 0.3];

    [Theory]
    [InlineData(Product)]
    [InlineData($$"""{"qubits":[0,1],"matrix":{{Product}}}""")]
    public void A_joint_matrix_needs_its_order(string text)
    {
        Assert.Contains("--calibration-bit-order", Refusal(text), StringComparison.Ordinal);
        AssertErrors(Errors, Read(text, BitOrder.Right));
        AssertErrors([0, 0.3, 0.1, 0.2], Read(text, BitOrder.Left));
    }

    [Fact]
    public void A_matrix_that_is_the_same_from_both_ends_needs_no_order()
    {
        var calibration = Read(
            "[[0.81,0.18,0.18,0.04],[0.09,0.72,0.02,0.16],[0.09,0.02,0.72,0.16],[0.01,0.08,0.08,0.64]]"
        );

        AssertErrors([0.1, 0.2, 0.1, 0.2], calibration);
        Assert.False(calibration.Input!.IsBitOrderAssumed);
    }

    [Fact]
    public void An_order_applies_to_prepared_states_too() =>
        AssertErrors(Errors, Read("""{"00":{"00":90,"10":10},"11":{"11":50,"01":20,"10":30}}""", BitOrder.Left));

    [Theory]
    [InlineData($$"""{"bitOrder":"right","matrix":{{Product}}}""", "the other order")]
    [InlineData("qubit,spam0,spam1\n0,0.1,0.2\n", "give it with the counts")]
    public void An_order_that_cannot_be_followed_is_refused(string text, string cause) =>
        Assert.Contains(cause, Refusal(text, BitOrder.Left), StringComparison.Ordinal);

    [Fact]
    public void Saved_matrices_are_read_for_each_qubit_or_jointly()
    {
        var byColumns = Npy("<f8", "2, 2, 2", Doubles(0.9, 0.2, 0.1, 0.8, 1, 0.3, 0, 0.7));
        var byRows = Npy("<f8", "2, 2, 2", Doubles(0.9, 0.1, 0.2, 0.8, 1, 0, 0.3, 0.7));
        var joint = Doubles(0.9, 0.1, 0, 0, 0.2, 0.8, 0, 0, 0.27, 0.03, 0.63, 0.07, 0.06, 0.24, 0.14, 0.56);

        AssertErrors(Errors, CalibrationFile.Read(byColumns));
        AssertErrors(Errors, CalibrationFile.Read(byRows));
        Assert.Contains(CalibrationFile.Read(byRows).Warnings!, warning => warning.Code == "ambiguousInput");
        AssertErrors(
            Errors,
            CalibrationFile.Read(Npy("<f8", "4, 4", joint, isFortran: true), bitOrder: BitOrder.Right)
        );
    }

    [Fact]
    public void Cirqs_first_qubit_is_the_highest_bit_of_a_row_for_each_prepared_state()
    {
        var calibration = Read(
            $$"""
            {"cirq_type":"TensoredConfusionMatrices","confusion_matrices":[{{ProductByRows}}],"repetitions":400,
             "measure_qubits":[[{"cirq_type":"LineQubit","x":7},{"cirq_type":"LineQubit","x":4}]],"timestamp":0}
            """
        );

        AssertErrors(Errors, calibration);
        Assert.Equal([4, 7], calibration.Input!.Qubits);
        Assert.Equal(Math.Sqrt(0.2 * 0.8 / 400), calibration.Qubits[0].Spam1!.StdError!.Value, 0.001);
        Assert.Null(calibration.MeasuredAt);
    }

    [Theory]
    [InlineData("""{"cirq_type":"NamedQubit","name":"q2"}""", """{"cirq_type":"NamedQubit","name":"q10"}""")]
    [InlineData("""{"cirq_type":"GridQubit","row":2,"col":9}""", """{"cirq_type":"GridQubit","row":10,"col":0}""")]
    public void Cirqs_other_qubits_count_from_0_in_its_order(string first, string second)
    {
        var calibration = Read(
            $$"""
            {"cirq_type":"SingleQubitReadoutCalibrationResult","repetitions":400,"timestamp":1767592800.0,
             "zero_state_errors":[[{{second}},0],[{{first}},0.1]],"one_state_errors":[[{{first}},0.2],[{{second}},0.3]]}
            """
        );

        AssertErrors(Errors, calibration);
        Assert.Equal(new DateTimeOffset(2026, 1, 5, 6, 0, 0, TimeSpan.Zero), calibration.MeasuredAt);
        Assert.Contains("is qubit 1", Assert.Single(calibration.Warnings!).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Calibration_Timestamp", "2026-01-04T06:00:00Z", "2026-01-05T06:00:00Z")]
    [InlineData("seen by the script", "2026-01-04 06:00", "2026-01-05 06:00")]
    [InlineData("timestamp", "1767506400", "1767592800000")]
    public void A_history_gives_its_newest_rows(string heading, string older, string newer)
    {
        var rows = History
            .Replace("{0}", older, StringComparison.Ordinal)
            .Replace("{1}", newer, StringComparison.Ordinal);

        var calibration = Read($"Qubit,Prob meas1 prep0,Prob meas0 prep1,Backend_ID,{heading}\n{rows}");

        AssertErrors(Errors, calibration);
        Assert.Equal(new DateTimeOffset(2026, 1, 5, 6, 0, 0, TimeSpan.Zero), calibration.MeasuredAt);
        Assert.Null(calibration.Input!.Unused);
    }

    [Fact]
    public void IBMs_encoded_files_give_a_device_and_its_calibration()
    {
        const string Time = """{"__type__":"datetime","__value__":"2026-01-05T07:00:00+01:00"}""";
        const string Configuration = """
            {"n_qubits":2,"basis_gates":{"__type__":"set","__value__":["cz"]},
             "coupling_map":{"__type__":"ndarray","__value__":[[0,1]]},"phase":{"__type__":"complex","__value__":[0,1]}}
            """;
        const string Properties = $$"""
            {"last_update_date":{{Time}},"qubits":[
             [{"name":"prob_meas1_prep0","value":0.1,"date":{{Time}} },{"name":"prob_meas0_prep1","value":0.2}],
             [{"name":"prob_meas1_prep0","value":0},{"name":"prob_meas0_prep1","value":0.3}]]}
            """;

        var device = DeviceDescription.Read([
            Gzip(Encoding.UTF8.GetBytes(Configuration)),
            Encoding.UTF8.GetBytes(Properties),
        ]);

        Assert.Equal((2, TwoQubitGate.Cz), (device.QubitCount, device.TwoQubitGate));
        AssertErrors(Errors, Read(Properties));
        Assert.Equal(new DateTimeOffset(2026, 1, 5, 6, 0, 0, TimeSpan.Zero), Read(Properties).MeasuredAt);
    }

    [Fact]
    public void JSON_in_a_Markdown_fence_is_not_taken_for_a_table() =>
        Assert.Contains(
            "fence",
            Refusal("```json\n[{\"qubit\":0,\"spam0\":0,\"spam1\":0}]\n```"),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_history_of_several_devices_is_refused() =>
        Assert.Contains(
            "2 devices",
            Refusal("qubit,spam0,spam1,backend,date\n0,0.1,0.2,a,2026-01-04\n0,0.2,0.1,b,2026-01-05\n"),
            StringComparison.Ordinal
        );

    [Fact]
    public void IBMs_columns_for_variants_of_an_instruction_give_no_warning()
    {
        var calibration = Read(
            "Qubit,Prob meas1 prep0,Prob meas0 prep1,XSLOW error,MEASURE error,MEASURE_2 error,RESET_2 error\n"
                + "0,0.1,0.2,0.001,0.15,0.2,0.01\n1,0,0.3,0.001,0.15,0.2,0.01\n"
        );

        AssertErrors(Errors, calibration);
        Assert.Null(calibration.Warnings);
    }

    private static Calibration Read(string text, BitOrder? order = null) =>
        CalibrationFile.Read(Encoding.UTF8.GetBytes(text), bitOrder: order);

    private static string Refusal(string text, BitOrder? order = null) =>
        Assert.Throws<InvalidInputException>(() => Read(text, order)).Message;

    private static void AssertErrors(double[] expected, Calibration calibration)
    {
        var qubits = calibration.Qubits.OrderBy(qubit => qubit.Qubit);
        var errors = qubits.SelectMany(qubit => new[] { qubit.Spam0!.Value, qubit.Spam1!.Value });
        Assert.Equal(expected, errors, (a, b) => Math.Abs(a - b) < 1e-9);
    }
}
