using MathNet.Numerics.Distributions;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Service.Tests;

public sealed class AnalysisApiTests : IDisposable
{
    private readonly Pipeline _pipeline = new();

    private ApiClient Api => _pipeline.Api;

    public void Dispose() => _pipeline.Dispose();

    [Fact]
    public async Task Tomography_says_which_detector_it_used_and_follows_the_bit_order()
    {
        // Bit 0 is in the +1 eigenstate of Y, and bit 1 is in 1.
        await Api.PutAsync(
            "devices/lab",
            $$$"""{{{{Pipeline.Line}}},"simulator":{"qubits":[{"preparation":0.01,"readout0":0.02,"readout1":0.04}]}}"""
        );
        var random = new Random(1);
        var settings = (await Api.GetAsync("tomography/bases?qubits=2,1"))
            .Items("bases")
            .Select(basis => new
            {
                basis = basis.Text("basis"),
                counts = new QasmProgram(
                    "OPENQASM 3.0;\ninclude \"stdgates.inc\";\nbit[2] c;\nx $2;\nsx $2;\nx $1;\n"
                        + $"{basis.Text("qasm")}c[0] = measure $2;\nc[1] = measure $1;\n"
                )
                    .Sample(20_000, _ => (0, 0.02, 0.04), random)
                    .CountBy(key => key)
                    .ToDictionary(),
            })
            .ToArray();
        var target = new { real = new[] { 0, 0, Math.Sqrt(0.5), 0 }, imag = new[] { 0, 0, 0, Math.Sqrt(0.5) } };

        foreach (
            var (protocol, source) in new[] { ("readout", "combined"), ("separate", "readout"), ("detector", "povm") }
        )
        {
            await _pipeline.SweepAsync(
                new
                {
                    protocols = new[] { protocol },
                    shots = 1_000_000,
                    seed = 1,
                }
            );
            var result = await Api.PostAsync(
                "tomography",
                new
                {
                    device = "lab",
                    qubits = new[] { 2, 1 },
                    settings,
                    target,
                }
            );
            Assert.Equal(source, result.Text("detectors.0.source"));
            Assert.Equal(0.5, result.Number("densityMatrix.imag.3.2"), 0.01);
            Assert.InRange(1, result.Number("fidelityLower"), result.Number("fidelityUpper"));
            Assert.InRange(result.Number("driftError"), 1e-3, 0.05);

            // The combined errors correct for δ_SP too, which these counts do not have.
            Assert.Equal(source == "combined" ? 1.02 : 1, result.Number("fidelity"), 0.01);
        }

        var mirrored = settings.Select(each => new
        {
            basis = string.Concat(each.basis.Reverse()),
            counts = each.counts.ToDictionary(seen => string.Concat(seen.Key.Reverse()), seen => seen.Value),
        });
        var mean = await Api.PostAsync(
            "tomography",
            new
            {
                device = "lab",
                qubits = new[] { 2, 1 },
                settings = mirrored,
                target,
                bitOrder = "left",
                estimator = "bme",
                drift = 0,
            }
        );
        Assert.Equal(0, mean.Number("driftError"));
        Assert.Equal(1, mean.Number("fidelity"), 0.01);
        Assert.InRange(mean.Number("fidelityStdError"), 1e-4, 0.01);
        Assert.Contains(
            "Missing: XX, XY",
            await Api.RefusedAsync(
                400,
                "POST",
                "tomography",
                new
                {
                    device = "lab",
                    qubits = new[] { 2, 1 },
                    settings = settings[2..],
                }
            )
        );
    }

    [Fact]
    public async Task A_pauli_sweep_predicts_and_mitigates_narrow_and_wide_and_exports_whole()
    {
        var device = await Api.PutAsync(
            "devices/lab",
            new
            {
                qubitCount = 14,
                couplings = Enumerable.Range(0, 13).Select(qubit => new[] { qubit, qubit + 1 }),
                twoQubitGate = "cz",
                simulator = new
                {
                    qubits = new[]
                    {
                        new
                        {
                            readout0 = 0.01,
                            readout1 = 0.01,
                            depolarizing = 0.002,
                        },
                    },
                },
            }
        );
        await _pipeline.SweepAsync("""{"protocols":["pauli","detector"],"groups":[[0,2]],"seed":1,"shots":200000}""");
        await Api.PutAsync("devices/copy", device);
        await Api.PostAsync("devices/copy/calibrations", await _pipeline.LatestAsync());

        var right = (1 + 0.98 * Math.Pow(1 - 0.002 * 20 / 24, 51)) / 2;
        var predicted = await Api.PostAsync(
            "pauli/predict",
            """{"device":"copy","qubits":[2,3,4],"depth":50,"input":"001"}"""
        );
        Assert.Equal(Math.Pow(right, 3), predicted.Number("probabilities.001"), 0.01);
        var narrow = await Api.PostAsync(
            "mitigate",
            new
            {
                device = "copy",
                qubits = new[] { 2, 3, 4 },
                counts = predicted["probabilities"],
                shots = 1000,
                method = "pauli",
                depth = 50,
                marginals = new[] { new[] { 0 } },
            }
        );
        Assert.Equal(
            [1, 1],
            [narrow.Number("probabilities.001"), narrow.Number("marginals.0.probabilities.1")],
            (a, b) => Math.Abs(a - b) < 0.005
        );

        var wide = await Api.PostAsync(
            "mitigate",
            $$"""
            {"device":"copy","qubits":[0,1,2,3,4,5,6,7,8,9,10,11,12,13],"counts":{"{{new string(
                '0',
                14
            )}}":99},"method":"pauli","depth":50,"observables":["Z{{new string('I', 13)}}"]}
            """
        );
        Assert.Equal(1 / (2 * right - 1), wide.Number("expectations.0.value"), 0.01);
        Assert.Contains("correlationsIgnored", wide.Items("warnings").Select(warning => warning.Text("code")));
        Assert.Contains(
            "one measured group",
            await Api.RefusedAsync(
                400,
                "POST",
                "mitigate",
                """{"device":"lab","qubits":[0,5],"counts":{"00":9},"method":"pauli","depth":5,"spam":"input"}"""
            )
        );
        Assert.Contains(
            "too little",
            await Api.RefusedAsync(
                400,
                "POST",
                "mitigate",
                """{"device":"lab","qubits":[0],"counts":{"0":9},"method":"pauli","depth":9000}"""
            )
        );
    }

    [Fact]
    public async Task A_fit_needs_no_device_and_its_bootstrap_brackets_the_truth()
    {
        var decays = new[] { 1, 10, 20 }.Select(depth =>
            (1 - 0.9 * Math.Pow(0.98, depth)) / 2 is var wrong
                ? new { depth, counts = new Dictionary<string, double> { ["0"] = 1 - wrong, ["1"] = wrong } }
                : null
        );
        var fit = await Api.PostAsync(
            "pauli/fit",
            new
            {
                decays,
                shots = 10_000,
                bootstrap = 100,
            }
        );
        Assert.Equal([0.01, 0.9], [fit.Number("errorRates.1"), fit.Number("qubitSpamFactors.0.value")], (a, b) =>
            Math.Abs(a - b) < 1e-8
        );
        Assert.InRange(
            0.01,
            fit.Number("qubitErrorRates.0.lower") + 1e-4,
            fit.Number("qubitErrorRates.0.upper") - 1e-4
        );
        Assert.Contains(
            "three different depths",
            await Api.RefusedAsync(400, "POST", "pauli/fit", new { decays = decays.Take(2), shots = 10 })
        );
    }

    [Fact]
    public async Task The_discriminator_nears_the_best_possible_error_and_places_a_leaked_cloud()
    {
        // The clouds are four widths apart, so no rule beats 2.3%. A fifth of the ones leak to a cloud that lies on
        // zero's side.
        var random = Seeds.Stream(1, "iq");
        double[][] Cloud(int count, Func<(double I, double Q)> centre) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => centre())
                    .Select(at => new[] { 1e7 * Normal.Sample(random, at.I, 1), 1e7 * Normal.Sample(random, at.Q, 1) }),
            ];
        double[][] Ones(int count) => Cloud(count, () => random.Next(5) == 0 ? (-6, 2) : (2.4, 3.2));
        object Bit(double[][] points) =>
            new
            {
                prepared0 = Cloud(8000, () => (0, 0)),
                prepared1 = Ones(8000),
                points,
            };

        var result = await Api.PostAsync(
            "tomography/discriminate",
            new { bits = new[] { Bit(Ones(5000)), Bit(Cloud(5000, () => (0, 0))) } }
        );
        Assert.InRange((result.Number("bits.0.spam0.value") + result.Number("bits.0.spam1.value")) / 2, 0.015, 0.028);
        Assert.Equal(
            (1 - result.Number("bits.0.spam1.value")) * (1 - result.Number("bits.1.spam0.value")),
            result.Number("counts.01") / 5000,
            0.015
        );
    }
}
