using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>A user's circuits on a planted pair, run through every method that its calibration allows.</summary>
internal sealed class Workload(PlantedDevice device, int shots = 16_384)
{
    private const int Depth = 20;
    private const int CliffordCircuitCount = 16;
    private const double Angle = Math.PI / 5;

    private static readonly int[] Pair = [0, 1];

    /// <summary>Each observable, and its value for each outcome.</summary>
    private static readonly (string Text, double[] Values)[] Observables =
    [
        ("IZ", [1, -1, 1, -1]),
        ("ZI", [1, 1, -1, -1]),
        ("ZZ", [1, -1, -1, 1]),
    ];

    private readonly Circuit _entangled = BenchmarkCircuit.Build(device.Gates, Pair, Angle);

    private readonly Circuit[] _flipped =
    [
        .. Pair.Select(qubit => BenchmarkCircuit.Build(device.Gates, Pair, Angle, qubit)),
    ];

    /// <summary>Only without entangling gates is the combined method meant to be exact.</summary>
    private readonly Circuit _product = device.Gates.Circuit().X(0).Ry(1, Angle).Measure(Pair);

    private readonly Circuit[][] _cliffordsByInput =
    [
        .. Enumerable.Range(0, 4).Select(input => Cliffords(device.Gates, input)),
    ];

    /// <summary>What each request states as its drift. The device does not change after its last sweep.</summary>
    public double? Drift { get; init; } = 0;

    public IEnumerable<Claim> Claims(History history, Random random) =>
        Replies(history, random).SelectMany(reply => ClaimsOf(reply.Method, reply.Result, reply.Truth));

    public IEnumerable<IReadOnlyList<Warning>> Warnings(History history, Random random) =>
        Replies(history, random).Select(reply => reply.Result.Warnings);

    /// <summary>Each method's reply, and the distribution that it is meant to recover.</summary>
    private IEnumerable<(string Method, MitigationResult Result, double[] Truth)> Replies(
        History history,
        Random random
    )
    {
        var mitigator = new Mitigator(history.Latest);
        var asked = new MitigationOptions
        {
            Observables = [.. Observables.Select(observable => Observable.Parse(observable.Text))],
            Marginals = [Pair],
            CountsTime = history.Latest.MeasuredAt,
            Drift = Drift,
        };
        Counts Run(Circuit circuit) => device.Run(circuit, history.Now, shots, random);
        MitigationResult Reply(Counts counts, MitigationOptions options) => mitigator.Mitigate(counts, Pair, options);

        yield return ("default", Reply(Run(_entangled), asked), device.States(_entangled, history.Now.Preparation));

        var combined = Reply(Run(_product), asked with { Method = MitigationMethod.Combined });
        yield return ("combined", combined, device.States(_product, preparation: null));

        if (history.Latest.Qubits.All(qubit => qubit.Preparation is not null || qubit.SetAside is not null))
        {
            var readout = Reply(Run(_entangled), asked with { Method = MitigationMethod.Readout });
            yield return ("readout", readout, device.States(_entangled, history.Now.Preparation));

            FlippedCounts[] flipped = [.. Pair.Select(qubit => new FlippedCounts([qubit], Run(_flipped[qubit])))];
            var separate = Reply(Run(_entangled), asked with { Flipped = flipped });
            yield return ("separate", separate, device.States(_entangled, preparation: null));
        }

        if (history.Latest.Pauli is null)
            yield break;
        foreach (var spam in new[] { PauliSpam.Averaged, PauliSpam.Input })
        {
            var input = random.Next(_cliffordsByInput.Length);
            var pauli = asked with { Method = MitigationMethod.Pauli, Depth = Depth, Spam = spam };
            var ideal = new double[_cliffordsByInput.Length];
            ideal[input] = 1;
            yield return ($"pauli {spam}", Reply(RunCliffords(input, history.Now, random), pauli), ideal);
        }
    }

    private static IEnumerable<Claim> ClaimsOf(string method, MitigationResult reply, double[] truth)
    {
        foreach (var (observable, estimate) in Observables.Zip(reply.Expectations))
        {
            var expected = observable.Values.Zip(truth, (value, chance) => value * chance).Sum();
            yield return Claim.Of($"{method}, observables", estimate, expected, reply);
        }

        var marginal = reply.Marginals[0];
        foreach (var (outcome, chance) in truth.Index())
        {
            var key = $"{outcome:B2}";
            var (lower, upper) = (marginal.Lower[key], marginal.Upper[key]);
            yield return new Claim($"{method}, marginals", lower, upper, chance, reply.Warnings);
        }
    }

    private static Circuit[] Cliffords(NativeGates gates, int input)
    {
        var random = new Random(input);
        var indices = Enumerable.Range(0, CliffordCircuitCount);
        return [.. indices.Select(_ => CliffordCircuits.Build(gates, Pair, Depth, input, random))];
    }

    /// <summary>The pauli method is meant for the mean over random circuits, so the shots are shared out.</summary>
    private Counts RunCliffords(int input, Condition now, Random random)
    {
        var states = Array.ConvertAll(_cliffordsByInput[input], circuit => device.States(circuit, now.Preparation));
        double[] mean = [.. states[0].Select((_, outcome) => states.Average(each => each[outcome]))];
        return Lab.Draw(device.Read(mean, now), shots, random);
    }
}
