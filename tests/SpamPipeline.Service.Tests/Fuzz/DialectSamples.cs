namespace SpamPipeline.Service.Tests;

/// <summary>A valid document of two bits for each JSON dialect that <see cref="Samples"/> lacks.</summary>
internal static class DialectSamples
{
    public static readonly string[] Counts =
    [
        """[40,"3",0,57]""",
        """[[0,1],[1,1],[1.0,0.0]]""",
        """[{"bitstring":"01","count":3},{"bitstring":"11","count":4}]""",
        """{"bitstring":{"0":"01","1":"11"},"count":{"0":3,"1":4}}""",
        """{"q0":{"0":1,"1":0,"2":1},"q1":{"0":0,"1":0,"2":1}}""",
        """{"0":{"outcome":"01","count":3},"1":{"outcome":"11","count":4}}""",
        """{"columns":["q0","q1"],"index":[0,1],"data":[[0,1],[1,1]]}""",
        """{"name":null,"index":["01","11"],"data":[3,4]}""",
        """{"schema":{"fields":[]},"data":[{"index":"01","count":3},{"index":"11","count":4}]}""",
        """[["01",3],["11",4]]""",
        """{"__type__":"to_json","__value__":"{\"01\":3}"}""",
        """{"counts":{"01":{"__type__":"complex","__value__":[3,0]}},"date":{"__type__":"datetime","__value__":""}}""",
        """
            {"programResults":[{"executableResults":[{"measuredQubits":[0,1],"measurementProbabilities":{"01":1}}],
              "source":{"source":"OPENQASM 3.0;"},"additionalMetadata":{}}],
             "taskMetadata":{"deviceId":"braket_sv","requestedShots":8,"successfulShots":8,
              "totalFailedExecutables":0,"programMetadata":[{"executables":[{}]}]}}
            """,
        """{"(1, 0)":"5","(0, 0)":2}""",
        """{"bell":{"00":4,"11":5},"ghz":{"counts":{"01":1.0},"shots":"3","note":1}}""",
        """{"resultData":{"measurementCounts":{"01":5}},"status":"COMPLETED"}""",
        """{"target":"qpu","qubits":2,"shots":4,"data":{"histogram":{"0":0.5,"3":0.5}}}""",
        """{"nqubits":2,"qubit_indices":[4,2],"shots":5,"counts":{"10":5}}""",
        """{"bits":[["c",[1]],["a",[0]]],"counts":[{"outcome":{"width":2,"array":[[128]]},"count":5}]}""",
        """{"bits":[["c",[0]],["c",[1]]],"shots":{"width":2,"array":[[128],[64]]}}""",
        """{"Histogram":["[1,0]",0.5,"([0], [0])",0.5],"shots":4}""",
        """
            {"DataFormat":"microsoft.quantum-results.v2",
             "Results":[{"Histogram":[{"Outcome":[1,0],"Display":"[1, 0]","Count":2}],"Shots":[[1,0],[1,0]]}]}
            """,
        """{"status":"ready","measurements":[{"c_2_0_1":[[0],[1]],"c_2_0_0":[[1],[1]]}]}""",
        """{"counts_batch":[{"measurement_keys":["c_2_0_1","c_2_0_0"],"counts":{"10":5}}]}""",
        """
            {"measuredQubits":[0,2],"measurements":[[0,1]],"taskMetadata":{"deviceId":"qpu"},
             "additionalMetadata":{"action":{"instructions":[{"type":"h"}]},
              "rigettiMetadata":{"compiledProgram":"MEASURE 1 ro[0]\nMEASURE 4 ro[1]"}}}
            """,
        """
            {"pub_results":[{"data":{"c":{"samples":["0x1"],"num_bits":2}},"metadata":{"num_randomizations":1}}],
             "metadata":{"execution":{"execution_spans":{"spans":[{"__type__":"TwirledSliceSpan"}]}}}}
            """,
    ];
}
