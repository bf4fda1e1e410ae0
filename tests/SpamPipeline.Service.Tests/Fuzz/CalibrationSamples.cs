namespace SpamPipeline.Service.Tests;

/// <summary>Valid calibration files of vendors and of measured counts, to be damaged.</summary>
internal static class CalibrationSamples
{
    public static readonly string[] Dialects =
    [
        """
            {"service":{"updatedAt":"2026-01-05T06:00:00Z"},"standardized":{"oneQubitProperties":{"1":{
              "oneQubitFidelity":[{"fidelityType":{"name":"READOUT"},"fidelity":0.97,"standardError":0.001}]}}},
             "provider":{"properties":{"one_qubit":{"2":{"readout_error_0_to_1":0.01,"readout_error_1_to_0":0.03}}}}}
            """,
        """{"paradigm":{"qubitCount":2},"standardized":{"readoutFidelity":[{"fidelity":0.99}]}}""",
        """
            {"invalid":false,"end_timestamp":"2026-01-05T06:00:00Z","observations":[
             {"dut_field":"metrics.ssro.measure.constant.QB1.error_0_to_1","value":0.01,"uncertainty":0.001,"unit":""},
             {"dut_field":"metrics.ssro.measure.constant.QB1.error_1_to_0","value":0.04,"invalid":false},
             {"dut_field":"metrics.ssro.measure.constant.QB2.fidelity","value":0.9,"created_timestamp":"2026-01-05"}]}
            """,
        """{"00":{"00":95,"01":5},"11":{"11":0.9,"10":0.1},"shots":100,"bitOrder":"left","qubits":["QB2",0]}""",
        """{"qubits":[3],"runs":[{"prepared":"0","counts":{"0":95,"1":5}},{"prepared":"1","counts":{"0x1":90}}]}""",
        "[[0.9,0,0,0.1],[0,0.9,0.1,0],[0,0.1,0.9,0],[0.1,0,0,0.9]]",
        """{"qubits":[2],"measuredAt":"2026-01-05","matrix":[[0.9,0.1],[0.2,0.8]]}""",
        """
            {"cirq_type":"TensoredConfusionMatrices","repetitions":100,"timestamp":1790000000.5,
             "confusion_matrices":[[[0.9,0.1],[0.2,0.8]],[[0.9,0,0,0.1],[0,1,0,0],[0,0,1,0],[0.2,0,0,0.8]]],
             "measure_qubits":[[{"cirq_type":"LineQubit","x":4}],
              [{"cirq_type":"LineQubit","x":2},{"cirq_type":"LineQid","x":0,"dimension":2}]]}
            """,
        """
            {"cirq_type":"SingleQubitReadoutCalibrationResult","repetitions":100,"timestamp":0,
             "zero_state_errors":[[{"cirq_type":"GridQubit","row":1,"col":2},0.1]],
             "one_state_errors":[[{"cirq_type":"GridQubit","row":1,"col":2},0.2]]}
            """,
        """
            {"last_update_date":{"__type__":"datetime","__value__":"2026-01-05T06:00:00+00:00"},
             "qubits":[[{"name":"prob_meas1_prep0","value":0.1},{"name":"prob_meas0_prep1","value":0.2}]]}
            """,
        """[{"qubit":0,"spam0":0.01,"spam1":0.03,"date":1790000000000,"backend":"lab"}]""",
        """{"qubit":{"0":3},"spam0":{"0":0.01},"spam1":{"0":0.03}}""",
        """{"columns":["qubit","spam0","spam1"],"index":[0],"data":[[3,0.01,0.03]]}""",
        "[[[0.9,0.1],[0.2,0.8]],null]",
        """{"qubits":[{"qubit":"QB1","spam0":0.01,"spam1":0.03}]}""",
        "date,qubit,readout0,readout0_se,readout1,readout1_se,prep,prep_se,nots\n"
            + "2026-01-05,QB1,0.01,0.001,0.03,0.001,0.004,0.001,a\n2026-01-06,QB1,0.02,,0.04,,0.004,,\n",
    ];

    public static readonly string[] IbmDownloads =
    [
        "Qubit,T1 (us),T2 (us),Prob meas0 prep1,Prob meas1 prep0,√x (sx) error,CZ error,Gate length (ns),Operational\n"
            + "0,120,90,0.02,0.01,0.0003,1:0.004,1:68,Yes\n1,150,80,0.03,0.01,0.0002,0:0.004;2:1,0:68;2:68,Yes\n"
            + "2,,,,,,1:1,1:68,No\n",
        "Qubit,Readout assignment error,CNOT error,Gate time (ns)\n"
            + "Q0,1e-2,0_1:1e-2,0_1:300\nQ1,0.02,1_0:1e-2,1_0:330\n",
    ];
}
