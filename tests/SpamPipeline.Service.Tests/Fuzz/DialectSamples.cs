namespace SpamPipeline.Service.Tests;

/// <summary>A valid document of two bits for each JSON dialect that <see cref="Samples"/> lacks.</summary>
internal static class DialectSamples
{
    public static readonly string[] Counts =
    [
        """[40,"3",0,57]""",
        """[[0,1],[1,1],[true,0.0]]""",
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
