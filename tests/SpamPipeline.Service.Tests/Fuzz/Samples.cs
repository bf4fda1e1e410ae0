using System.Text.Json;

namespace SpamPipeline.Service.Tests;

/// <summary>Valid input that uses as many fields as it can, for the fuzz tests to damage.</summary>
internal static class Samples
{
    public const string Device = """
        {"qubitCount":4,"couplings":[[0,1],[1,2],[2,3]],"twoQubitGate":"cz","backend":"simulator","brokenQubits":[3],
         "brokenCouplings":[[2,3]],
         "readoutErrors":[0.01,0.02,0.03,0.1],"couplingErrors":[0.01,0.01,1],"repetitionDelay":250,"usdPerSecond":1.6,
         "durations":{"pulse":0.03,"twoQubitGate":0.1,"measurement":1.5},
         "budget":{"secondsPerSweep":1e6,"secondsPerPeriod":1e9,"periodDays":28},
          "drift":{"recalibrate":{"shots":64},"coolDownHours":6,"probeThreshold":0.02},
         "schedules":[{"cron":"0 */6 * * *","protocols":["readout"],"shots":64}],
         "simulator":{"qubits":[{"preparation":0.01,"x0":0.01,"y0":0,"readout0":0.02,"readout1":0.04,"piX":0.01,
          "overRotation":0.01,"depolarizing":0.001,"t1":100,"t2":80,"gateTime":30},{"qubit":1,"readout0":0.03}],
          "couplers":[{"qubits":[0,1],"depolarizing":0.01,"pauli":{"IX":0.001},"overRotation":0.01,"gateTime":100}],
           "correlations":[{"qubits":[0,1],"preparation":0.001,"gate":0.001,"readout":0.001}],
          "drift":{"wander":0.01,"changes":[{"qubits":[0],"at":"2026-01-01","factor":2,"factorPerDay":1.001,
           "preparation":true}]}}}
        """;

    public const string Sweep = """
        {"protocols":["readout","separate","bounds","detector","pauli","probe"],"shots":2048,"qubits":[0,1],
         "groups":[[0,1]],"seed":1,"estimator":"symmetric",
         "bounds":{"depths":[2,4],"randomizations":4},"pauli":{"depths":[1,2,4],"randomizations":8},"dryRun":false}
        """;

    public const string BayesSweep = """
        {"protocols":["bayes"],"shots":256,"qubits":[0],"seed":1,
         "bayes":{"parameters":5,"repetitions":2,"priors":{"z0":[0.9,1]}}}
        """;

    public const string IbmConfiguration =
        """{"n_qubits":2,"basis_gates":["sx","cx"],"coupling_map":[[0,1]],"default_rep_delay":250}""";

    public const string IbmProperties = """
        {"last_update_date":"2026-01-05T06:00:00+01:00","qubits":[
         [{"name":"T1","value":90,"unit":"us"},{"name":"T2","value":80,"unit":"us"},
          {"name":"prob_meas1_prep0","value":0.01,"date":"2026-01-05"},{"name":"prob_meas0_prep1","value":0.03}],
         [{"name":"readout_error","value":0.02},{"name":"operational","value":1}]],
         "gates":[{"gate":"sx","qubits":[0],
          "parameters":[{"name":"gate_error","value":0.001},{"name":"gate_length","value":35,"unit":"ns"}]},
          {"gate":"cx","qubits":[0,1],"parameters":[{"name":"gate_error","value":0.01},
           {"name":"gate_length","value":300,"unit":"ns"}]}]}
        """;

    public const string CheckedCalibration = """
        {"measuredAt":"2026-01-06","warnings":[{"code":"poorFit","message":"It fits poorly."}],"qubits":[
         {"qubit":0,"spam0":0.02,"spam1":0.03,"preparation":{"value":0.004,"measuredAt":"2026-01-01"},
          "spamWithPreparation":{"spam0":0.021,"spam1":{"value":0.04,"stdError":0.001}},
          "readoutChecks":{"neighbourDiffers":{"value":0.01,"stdError":0.002},"neighbourExcited":0,"drift":0.001,
           "partner":1,"jointErrors":{"value":0.001,"stdError":0.0001},"fitProbability":0.5}},
         {"qubit":1,"spam0":0.01,"spam1":0.02,
          "setAside":[{"parameter":"preparation","measuredAt":"2026-01-01"},{"parameter":"groupDetector"}]}]}
        """;

    private const string PackedArray =
        "eJyb7BfqGxDJyFDGUK2eklqcXKRupaBeU2qorqOgnpZfVFKUmBefX5SSChJ3S8wpTgWKF2ckFqQC+RrGOgqGmjoKtQpkAy5GBmYAyRobuw==";

    /// <summary>Each has two bits.</summary>
    public static readonly string[] Counts =
    [
        """{"00":480,"0 1":30.0,"11":465}""",
        """{"counts":{"0x1":0.5,"0x2":0.5},"shots":8}""",
        """{"data":{"histogram":{"1":1.0},"shots":5}}""",
        """
            {"measuredQubits":[0,1],"measurements":[[0,1],[1,1]],"measurementProbabilities":{"10":1.0},
             "taskMetadata":{"shots":2}}
            """,
        """{"field_names":["a","b"],"fields":{"b":["1","1","0"],"a":[[0],[1],[1]]}}""",
        """
            {"cirq_type":"ResultDict",
             "records":{"m":{"packed_digits":"9248","binary":true,"dtype":"int8","shape":[5,1,2]}}}
            """,
        """{"results":[{"data":{"counts":{"0x2":5}},"header":{"memory_slots":2,"creg_sizes":[["c",1],["meas",1]]}}]}""",
        """{"results":[{"data":{"c":{"samples":[["0x1","0x0"],["0x3","0x2"]],"num_bits":2}}}]}""",
        """{"schema_version":"v2.0","data":[{"results":{"c":{"data":"eJwzBAAAMgAy","shape":[3,2],"dtype":"bool"}}}]}""",
        $$$$"""{"__value__":{"num_bits":2,"array":{"__value__":"{{{{PackedArray}}}}"}}}""",
        "Counter({(1, 0): np.int64(5), (0, 0): tensor(5, requires_grad=True)})",
        "{'01': 5, '10': 2}",
        "Run 7\r\n\r\n Bit String ; COUNTS \r\n=\"01\";5,0\r\n'10;3\r\n",
        "01,5\n\"10\",2\n",
    ];

    public static readonly string[] Calibrations =
    [
        """
            {"measuredAt":"2026-01-05T06:00:00Z","formatVersion":1,"couplers":[{"qubits":[0,1],"status":"broken"}],
             "qubits":[{"qubit":1,"spam0":0.009,"spam1":0.044,"preparation":0.006,"status":"ok","reason":"none"},
             {"qubit":0,"spam0":{"value":0.012,"stdError":0.001},"spam1":0.031,
              "preparation":{"value":0.004,"lower":0,"upper":0.01,"measuredAt":"2026-01-01"},
              "covariance":[[1e-6,0,0],[0,1e-6,0],[0,0,1e-6]]}]}
            """,
        """
            {"cals":[[[0.99,0.03],[0.01,0.97]],[[0.9,0.2],[0.1,0.8]],null],"timestamp":"2026-01-05","backend":"lab",
             "shots":1000}
            """,
        "[[[0.99,0.03],[0.01,0.97]],null]",
        IbmProperties,
        "Monday\n\nQubit;measuredAt;spam0;spam0StdError;spam1;preparation;preparationLower;Operational\n"
            + "Q0;2026-01-05 06:00;0,01;0,001;3%;0,004;0;Yes\n1;;1e-2;;0,1;;;Yes\n",
    ];

    public static string Tomography =>
        $$"""
            {"device":"lab","qubits":[0],"estimator":"mle","detector":"readout","bitOrder":"right",
             "target":{"real":[0.6,0],"imag":[0,0.8]},
             "settings":[{"basis":"X","counts":{{Bit(50)}},"shots":100},{"basis":"Y","counts":{{Bit(10)}}},
              {"basis":"Z","counts":{{Bit(60)}},"circuit":0}]}
            """;

    public static string Discriminate
    {
        get
        {
            var random = new Random(1);
            double[][] Cloud(int count, int centre) =>
                [.. Enumerable.Range(0, count).Select(_ => new[] { centre + random.Next(9), (double)random.Next(9) })];
            return JsonSerializer.Serialize(
                new
                {
                    bits = new[]
                    {
                        new
                        {
                            prepared0 = Cloud(100, 0),
                            prepared1 = Cloud(100, 7),
                            points = Cloud(3, 4),
                        },
                    },
                }
            );
        }
    }

    private static string Bit(int ones) => $$"""{"0":{{100 - ones}},"1":{{ones}}}""";
}
