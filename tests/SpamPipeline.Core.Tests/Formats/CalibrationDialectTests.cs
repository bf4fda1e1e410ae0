using System.Text;
using System.Text.Json;

namespace SpamPipeline.Core.Tests;

public class CalibrationDialectTests
{
    /// <summary>Bit 0 has the errors 0.1 and 0.2, and bit 1 has 0 and 0.3. The product is worked out by hand.</summary>
    private const string Product = "[[0.9,0.2,0.27,0.06],[0.1,0.8,0.03,0.24],[0,0,0.63,0.14],[0,0,0.07,0.56]]";

    private const string Runs = """
        "00":{"00":90,"01":10},"11":{"11":56,"10":14,"01":24,"00":6}
        """;

    [Theory]
    [InlineData("table", "qubit,spam0,spam1\nQB4,0.1,0.2\nqb7,0,0.3")]
    [InlineData("table", ",Qubit name,p1_given_0,p0_given_1\n0,q[4],0.1,0.2\n1,$7,0,0.3")]
    [InlineData("table", "qubit,P(0|1),P(1|0)\n4,0.2,0.1\n7,0.3,0")]
    [InlineData(
        "spamPipeline",
        "{'qubits':[{'qubit':'QB4','spam0':0.1,'spam1':0.2},{'qubit':7,'spam0':0,'spam1':0.3}]}"
    )]
    [InlineData("preparedCounts", $$"""{"qubits":[4,7],{{Runs}}}""")]
    [InlineData("preparedCounts", $$"""{"qubits":["QB7","QB4"],"bitOrder":"left",{{Runs}}}""")]
    [InlineData(
        "preparedRuns",
        """
            {"qubits":[4,7],"runs":[{"prepared":"01","counts":{"01":80,"00":20}},
             {"prepared":"10","shots":100,"counts":{"10":0.63,"11":0.07,"00":0.27,"01":0.03}}]}
            """
    )]
    [InlineData("jointMatrix", $$"""{"qubits":[4,7],"bitOrder":"right","matrix":{{Product}}}""")]
    [InlineData("jointMatrix", $$"""{"qubits":[7,4],"bitOrder":"left","matrix":{{Product}}}""")]
    [InlineData(
        "braket",
        """
            {"standardized":{"oneQubitProperties":{
              "4":{"oneQubitFidelity":[{"fidelityType":{"name":"READOUT"},"fidelity":0.85},
                {"fidelityType":{"name":"READOUT_ERROR_1_TO_0"},"fidelity":0.2},
                {"fidelityType":{"name":"READOUT_ERROR_0_TO_1"},"fidelity":0.1}]},
              "7":{"oneQubitFidelity":[{"fidelityType":{"name":"READOUT"},"fidelity":0.85}]}}},
             "provider":{"properties":{"one_qubit":{"7":{"readout_error_0_to_1":0,"readout_error_1_to_0":0.3}}}}}
            """
    )]
    [InlineData(
        "iqm",
        """
            {"observations":[{"dut_field":"characterization.model.QB4.t1_time","value":[1,2],"unit":"s"},
             {"dut_field":"metrics.ssro.measure.constant.QB4.error_0_to_1","value":0.1},
             {"dut_field":"metrics.ssro.measure.constant.QB4.error_1_to_0","value":0.2},
             {"dut_field":"metrics.ssro.measure.constant.QB7.error_1_to_0","value":0.3},
             {"dut_field":"metrics.ssro.measure.constant.QB7.error_0_to_1","value":0}]}
            """
    )]
    public void Every_dialect_gives_the_same_errors_without_a_warning(string dialect, string text)
    {
        var calibration = Read(text);
        Assert.Equal([(4, 0.1, 0.2), (7, 0, 0.3)], Errors(calibration));
        Assert.Equal(dialect, calibration.Input!.Dialect);
        Assert.Null(calibration.Warnings);
    }

    [Fact]
    public void Counts_pool_their_runs_and_have_binomial_errors()
    {
        var qubit = Read(
            """
            {"runs":[{"prepared":"0","counts":{"0":950,"1":50}},{"prepared":"1","counts":{"0":2000,"1":8000}},
                     {"prepared":"0","counts":{"0":8050,"1":950}}]}
            """
        )
            .Qubits.Single();
        Assert.Equal((0, 0.1), (qubit.Qubit, qubit.Spam0!.Value));
        Assert.Equal(0.003, qubit.Spam0.StdError!.Value, 1e-5);
        Assert.Equal(0.004, qubit.Spam1!.StdError!.Value, 1e-5);
    }

    [Fact]
    public void A_matrix_whose_rows_sum_to_one_is_transposed_even_if_its_columns_nearly_do()
    {
        var calibration = Read("[[0.99,0.01],[0.012,0.988]]");
        Assert.Equal([(0, 0.01, 0.012)], Errors(calibration));
        Assert.Contains("[prepared][read]", Assert.Single(calibration.Warnings!).Message);
    }

    [Fact]
    public void A_matrix_whose_bits_flip_together_gives_its_marginals_and_a_cluster()
    {
        var calibration = Read("[[0.9,0,0,0.1],[0,0.9,0.1,0],[0,0.1,0.9,0],[0.1,0,0,0.9]]");
        Assert.Equal([(0, 0.1, 0.1), (1, 0.1, 0.1)], Errors(calibration));
        Assert.Equal([0.9, 0, 0, 0.1], Assert.Single(calibration.Clusters!).Matrix[0], (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal("weakSearch", Assert.Single(calibration.Warnings!).Code);
    }

    [Theory]
    [InlineData(
        "{'oneQubitProperties':{'0':{'oneQubitFidelity':[{'fidelityType':{'name':'READOUT'},'fidelity':0.9}]}}}"
    )]
    [InlineData("{'provider':{'specs':{'1Q':{'0':{'fRO':0.9}}}}}")]
    [InlineData("{'paradigm':{'qubitCount':1},'standardized':{'readoutFidelity':[{'fidelity':0.9}]}}")]
    public void A_mean_fidelity_alone_is_read_as_symmetric_with_a_warning(string text)
    {
        var calibration = Read(text);
        Assert.Equal([(0, 0.1, 0.1)], Errors(calibration));
        Assert.Equal("ambiguousInput", Assert.Single(calibration.Warnings!).Code);
    }

    [Fact]
    public void IQMs_invalid_observations_and_other_gates_are_named_and_not_used()
    {
        var calibration = Read(
            """
            {"end_timestamp":"2026-02-03T04:00:00Z","observations":[
             {"dut_field":"metrics.ssro.measure_fidelity.constant.QB1.error_0_to_1","value":0.001},
             {"dut_field":"metrics.ssro.measure_fidelity.constant.QB1.error_1_to_0","value":0.002},
             {"dut_field":"metrics.ssro.measure.constant.QB1.error_0_to_1","value":0.02,"uncertainty":0.003},
             {"dut_field":"metrics.ssro.measure.constant.QB1.error_1_to_0","value":0.05,"invalid":false},
             {"dut_field":"metrics.ssro.measure.constant.QB2.error_0_to_1","value":0.4,"invalid":true},
             {"dut_field":"metrics.ssro.measure.constant.QB2.error_1_to_0","value":0.06}]}
            """
        );
        Assert.Equal([(1, 0.02, 0.05)], Errors(calibration));
        Assert.Equal(0.003, calibration.Qubits[0].Spam0!.StdError);
        Assert.Equal(new DateTimeOffset(2026, 2, 3, 4, 0, 0, TimeSpan.Zero), calibration.MeasuredAt);
        Assert.Equal(3, calibration.Input!.Unused!.Count);
        Assert.Contains(calibration.Warnings!, warning => warning.Message.Contains("leaves out qubit 2"));
    }

    [Fact]
    public void Readout_and_preparation_errors_combine_and_come_back_with_their_standard_errors()
    {
        var qubit = Read(
            "qubit,readout0,readout0_se,readout1,readout1_se,prep,prep_stderr\n0,0.1,0.001,0.2,0.002,0.05,0.003"
        )
            .Qubits.Single();
        Assert.Equal(0.95 * 0.1 + 0.05 * 0.8, qubit.Spam0!.Value, 1e-12);
        Assert.Equal(0.95 * 0.2 + 0.05 * 0.9, qubit.Spam1!.Value, 1e-12);
        Assert.Equal(0.001, qubit.Readout0!.StdError!.Value, 1e-12);
        Assert.Equal(0.002, qubit.Readout1!.StdError!.Value, 1e-12);
    }

    [Fact]
    public void Of_several_dates_each_qubits_newest_row_is_read()
    {
        var calibration = Read(
            "date,qubit,spam0,spam1\n2026-03-02,0,0.02,0.04\n2026-03-01,0,0.01,0.03\n2026-03-01,1,0.05,0.06"
        );
        Assert.Equal([(0, 0.02, 0.04), (1, 0.05, 0.06)], Errors(calibration));
        Assert.Equal([2, 1], calibration.Qubits.Select(qubit => qubit.MeasuredAt!.Value.Day));
        Assert.Equal(2, calibration.Input!.Calibrations);
    }

    [Fact]
    public void Our_export_is_one_calibration_whatever_its_times_and_has_no_unused_column()
    {
        var original = Read(
            "qubit,spam0,spam1,prep,measuredAt\n0,.02,.04,.01,2026-03-02\n1,.05,.06,.01,2026-03-01",
            999
        );
        var back = Read(CalibrationFile.Write(original, CalibrationFormat.Csv));
        Assert.Equal(1, back.Input!.Calibrations);
        Assert.Null(back.Warnings);
    }

    [Theory]
    [NeedsData]
    [InlineData("ibm-devices/ibm_fez_calibrations_2026-01-13T19_27_55Z.csv")]
    [InlineData("ibm-devices/ibm_hanoi_calibrations_10q.csv")]
    [InlineData("ibm-devices/props_fez.json")]
    [InlineData("ibm-devices/m3_calibration_hanoi.json")]
    public void Real_files_give_no_warning(string name) =>
        Assert.Null(CalibrationFile.Read(File.ReadAllBytes(Needs.Data(name))).Warnings);

    [Theory]
    [InlineData("qubit,spam0,spam1,prepartion\n0,.1,.2,.01", "prepartion", "preparation")]
    [InlineData("qubit,spam0,spam1,spam1StdEror\n0,.1,.2,.01", "spam1StdEror", "spam1StdError")]
    [InlineData("{'cals':[[[0.9,0.2],[0.1,0.8]]],'shot':100}", "shot", "shots")]
    [InlineData("{'0':{'0':90,'1':10},'1':{'0':20,'1':80},'bit_order':'left'}", "bit_order", "bitOrder")]
    public void A_misspelt_name_reaches_the_result_until_it_is_renamed_as_advised(string text, string slip, string name)
    {
        var warning = Assert.Single(Mitigate(text).Warnings, warning => warning.Code == "unusedInput");
        Assert.Contains($"'{slip}' was not used. If it means {name},", warning.Message);
        Assert.DoesNotContain(Mitigate(text.Replace(slip, name)).Warnings, warning => warning.Code == "unusedInput");

        static MitigationResult Mitigate(string file) =>
            new Mitigator(Read(file)).Mitigate(CountsReader.Read("{\"0\":50,\"1\":50}"u8.ToArray()), [0]);
    }

    [Theory]
    [InlineData("qubit,spam0,spam1,date\n0,.1,.2,03/04/2026", "date")]
    [InlineData("qubit,spam0,spam1,readout0\n0,.1,.2,.05", "readout0")]
    [InlineData("qubit,spam0,spam1,preparation,readout1\n0,.1,.2,.01,.05", "readout1")]
    [InlineData("qubit,spam0,spam1,p1_given_0\n0,.1,.2,.3", "p1_given_0")]
    public void A_known_column_that_cannot_be_used_is_named(string text, string column)
    {
        var calibration = Read(text);
        Assert.Equal([(0, 0.1, 0.2)], Errors(calibration));
        Assert.Contains($"'{column}'", Assert.Single(calibration.Warnings!).Message);
    }

    [Theory]
    [InlineData("""{"0":"90","1":"10"}""", """{"0":"20","1":"80"}""")]
    [InlineData("""{"0":"0.9","1":"0.1"}""", """{"0":"0.2","1":0.8}""")]
    public void Prepared_states_may_have_quoted_numbers(string fromZero, string fromOne)
    {
        var runs = $$"""{"runs":[{"prepared":"0","counts":{{fromZero}}},{"prepared":"1","counts":{{fromOne}}}]}""";
        foreach (var file in new[] { runs, $$"""{"0":{{fromZero}},"1":{{fromOne}}}""" })
            Assert.Equal([(0, 0.1, 0.2)], Errors(CalibrationFile.Read(Encoding.UTF8.GetBytes(file), 100)));
    }

    [Fact]
    public void Counts_from_the_left_cast_doubt_on_a_calibration_that_gives_no_order()
    {
        var counts = Counts.From([KeyValuePair.Create("00", 90), KeyValuePair.Create("10", 10)], BitOrder.Left);
        Assert.Contains("ambiguousInput", Codes($"{{{Runs}}}"));
        Assert.DoesNotContain("ambiguousInput", Codes($$"""{"bitOrder":"left",{{Runs}}}"""));

        IEnumerable<string> Codes(string file) =>
            new Mitigator(Read(file)).Mitigate(counts, [0, 1]).Warnings.Select(warning => warning.Code);
    }

    [Theory]
    [InlineData("qubit,readout0,readout1\n0,.1,.2", "rename them spam0 and spam1", "readout", "spam")]
    [InlineData("qubit,spam0,p01\n0,.1,.2", "It lacks spam1", "p01", "spam1")]
    [InlineData("qubit,spam0,spam1\nA3,.1,.2", "3, Q3 or QB3", "A3", "QB3")]
    [InlineData(
        "qubit,spam0,spam1,day,due\n0,.1,.2,2026-03-01,2026-04-01\n0,.1,.2,2026-03-02,2026-04-01",
        "measuredAt",
        "day",
        "measuredAt"
    )]
    [InlineData("{'0':{'0':0.9,'1':0.1},'1':{'0':0.2,'1':0.8}}", "\"shots\":1000", "}}", "},'shots':1000}")]
    [InlineData("{'0':{'0':90,'1':10}}", "never prepared in 1", "}}", "},'1':{'0':20,'1':80}}")]
    [InlineData("[[90,0.2],[0.1,0.8]]", "give probabilities", "90", "0.9")]
    [InlineData("[[0.9,0.2],[0.1,0.7]]", "each column must sum to 1", "0.7", "0.8")]
    public void A_refusals_advice_works_when_followed(string text, string advice, string before, string after)
    {
        Assert.Contains(advice, Refusal(text));
        var (_, spam0, spam1) = Assert.Single(Errors(Read(text.Replace(before, after))));
        Assert.Equal((0.1, 0.2), (spam0, spam1));
    }

    [Theory]
    [InlineData("""{"errors":[0.1,0.2]}""")]
    [InlineData("""{"00":500,"11":500}""")]
    [InlineData("""{"0":{"p01":0.1,"p10":0.2}}""")]
    [InlineData("""{"qubits":[0,1]}""")]
    [InlineData("[0.1,0.2]")]
    [InlineData("some words")]
    public void An_unknown_document_is_called_unknown_with_the_known_shapes(string text) =>
        Assert.Matches("format is unknown.*Known are: a table.*Braket.*IQM.*joint matrix", Refusal(text));

    [Fact]
    [NeedsData]
    public void Real_counts_of_every_basis_state_give_the_errors_that_their_keys_do()
    {
        var path = Directory.GetFiles(Needs.Data("ibm-hanoi-10q"), "*.json").Single();
        using var file = JsonDocument.Parse(File.ReadAllBytes(path));
        var byState = file.RootElement.GetProperty("counts_by_prepared_state");
        var preparedOne = byState.EnumerateObject().Where(state => state.Name[^3] == '1');
        var outcomes = preparedOne.SelectMany(state => state.Value.EnumerateObject()).ToList();
        var misread = outcomes.Where(outcome => outcome.Name[^3] == '0').Sum(outcome => outcome.Value.GetDouble());

        var calibration = Read(byState.GetRawText());
        var shots = outcomes.Sum(outcome => outcome.Value.GetDouble());
        Assert.Equal(misread / shots, calibration.Qubits[2].Spam1!.Value, 1e-12);
        Assert.Equal(1024, Assert.Single(calibration.ClusterSearches!).Strings);
    }

    private static Calibration Read(string text, long? shots = null) =>
        CalibrationFile.Read(Encoding.UTF8.GetBytes(text), shots);

    private static string Refusal(string text) => Assert.Throws<InvalidInputException>(() => Read(text)).Message;

    private static IEnumerable<(int, double, double)> Errors(Calibration calibration) =>
        calibration.Qubits.Select(qubit =>
            (qubit.Qubit, Math.Round(qubit.Spam0!.Value, 12), Math.Round(qubit.Spam1!.Value, 12))
        );
}
