using System.Text.Json.Serialization;
using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols.Bayes;
using SpamPipeline.Core.Protocols.Bounds;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Protocols.PingPong;
using SpamPipeline.Core.Protocols.Repeat;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Protocols;

/// <summary>All that a sweep can be asked.</summary>
/// <remarks>
/// A schedule's stored key is a digest of these fields in this order, so a new one goes last and is null by default.
/// </remarks>
internal record SweepSettings
{
    /// <summary>The number of twirls in a setting of the readout and separate protocols.</summary>
    public const int Twirls = 8;

    /// <summary>With fewer shots, a healthy qubit cannot be told from a dead one.</summary>
    public const long LeastShots = 32;

    public const long MostShots = 1_000_000_000;

    private const long DefaultShots = 16384;

    /// <summary>The options of the bayes protocol.</summary>
    public BayesOptions? Bayes { get; init; }

    /// <summary>The options of the bounds protocol.</summary>
    public BoundsOptions? Bounds { get; init; }

    /// <summary>The options of the pauli protocol.</summary>
    public PauliOptions? Pauli { get; init; }

    /// <summary>Which estimate is reported as the preparation error; the extrapolated one if absent.</summary>
    public PreparationEstimator? Estimator { get; init; }

    /// <summary>
    /// Those that were named, or else the usual one. <see cref="For"/> puts in a device's own default.
    /// </summary>
    [JsonIgnore]
    public IReadOnlyList<string> Protocols
    {
        get => GivenProtocols ?? ["separate"];
        init => GivenProtocols = value;
    }

    /// <summary>
    /// The protocols to run; by default separate, or repeat on a device that reads well in mid-circuit.
    /// </summary>
    [JsonPropertyName("protocols")]
    public IReadOnlyList<string>? GivenProtocols { get; init; }

    /// <summary>Shots for each setting, shared among its twirls.</summary>
    [JsonIgnore]
    public long Shots
    {
        get => GivenShots ?? DefaultShots;
        init => GivenShots = value;
    }

    /// <summary>Shots for each setting, shared among its twirls; 16,384 by default.</summary>
    [JsonPropertyName("shots")]
    public long? GivenShots { get; init; }

    /// <summary>The standard error wanted of the median qubit's δ_SP, from which the shots are worked out.</summary>
    public double? Precision { get; init; }

    /// <summary>The qubits to calibrate; all if absent.</summary>
    public IReadOnlyList<int>? Qubits { get; init; }

    /// <summary>
    /// Groups of qubits to measure as a whole, beside the pairs. A group has at most 3 qubits for detector and 8 for
    /// pauli. For joint it has 2 to 4, and the ancilla is the last that is coupled to all the others.
    /// </summary>
    public IReadOnlyList<int[]>? Groups { get; init; }

    /// <summary>The source of all the sweep's randomness.</summary>
    public long? Seed { get; init; }

    /// <summary>The options of the pingpong protocol.</summary>
    public PingPongOptions? Pingpong { get; init; }

    /// <summary>The most machine time that the sweep may be priced at, from which the shots are worked out.</summary>
    public double? Seconds { get; init; }

    /// <summary>Numbers by protocol and name, in place of those protocols' <see cref="IProtocol.Defaults"/>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>>? Options { get; init; }

    internal PreparationEstimator ChosenEstimator => Estimator ?? PreparationEstimator.Extrapolated;

    /// <summary>How many times the readout circuits read each qubit.</summary>
    internal int Reads => ProtocolCatalog.Select(Protocols).Max(protocol => protocol.Reads);

    /// <summary>
    /// Names the device's default protocol if none is named. Repeated reads are cheaper and sharper than CNOTs where
    /// they work, but an estimator is one of the CNOTs'.
    /// </summary>
    public SweepSettings For(Device device)
    {
        var repeats = GivenProtocols is null && device.ReadsMidCircuit is true && Estimator is null;
        return this with { Protocols = repeats ? ["repeat"] : Protocols };
    }

    public double Option(IProtocol protocol, string name) =>
        Options?.GetValueOrDefault(protocol.Name)?.TryGetValue(name, out var given) is true
            ? given
            : protocol.Defaults[name];

    /// <summary>Fills in those of a protocol's options that were not given.</summary>
    public SweepSettings WithOptions(string protocol, IReadOnlyDictionary<string, double> defaults)
    {
        if (defaults.Count == 0)
            return this;
        var given = Options?.GetValueOrDefault(protocol)?.ToDictionary() ?? [];
        var stated = given.UnionBy(defaults, option => option.Key).ToDictionary();
        return this with { Options = ByProtocol.With(Options, protocol, stated) };
    }

    /// <summary>An equal share of the shots, rounded up.</summary>
    public long ShotsEach(int circuits) => (Shots + circuits - 1) / circuits;

    public void Check(Device device)
    {
        Require.That(
            Shots is >= LeastShots and <= MostShots,
            $"shots is {Shots}; give {LeastShots} to {MostShots:N0} for each setting."
        );
        CheckQubits(device);
        var protocols = ProtocolCatalog.Select(Protocols);
        CheckPrecision(protocols);
        CheckSeconds();
        CheckOptions(protocols);
        foreach (var protocol in protocols)
            protocol.Check(this, device);
        CheckGroups(device, largest: protocols.Max(protocol => protocol.LargestNamedGroup));
    }

    private void CheckQubits(Device device)
    {
        if (Qubits is null)
            return;
        Require.That(Qubits.Count > 0, "qubits is empty; list at least one, or leave it out to calibrate all.");
        Require.That(
            Qubits.Count <= Limits.DeviceQubits,
            $"qubits has more than {Limits.DeviceQubits} entries, the limit."
        );
        foreach (var qubit in Qubits)
            device.CheckQubit(qubit);
    }

    private void CheckPrecision(IReadOnlyList<IProtocol> protocols)
    {
        if (Precision is null)
            return;
        Require.That(
            Precision is > 0 and < 1,
            $"precision is {Precision}; give the standard error wanted of the preparation error, such as 0.001."
        );
        Require.That(
            GivenShots is null && protocols.Any(protocol => protocol is SeparateProtocol or RepeatProtocol),
            "precision takes the place of shots, and needs the separate or the repeat protocol."
        );
    }

    private void CheckOptions(IReadOnlyList<IProtocol> protocols)
    {
        Require.NoNulls(Options?.Values, "options");
        foreach (var (name, given) in Options?.ToList() ?? [])
        {
            var known = protocols.FirstOrDefault(protocol => protocol.Name == name)?.Defaults.Keys ?? [];
            var unknown = given.Keys.Except(known).Select(Require.Quote).ToList();
            Require.That(
                unknown.Count == 0,
                $"This sweep has no protocol {Require.Quote(name)} with the option {Require.List(unknown)}; remove it."
            );
        }
    }

    private void CheckSeconds()
    {
        if (Seconds is not { } seconds)
            return;
        Require.That(
            seconds > 0 && double.IsFinite(seconds),
            $"seconds is {seconds}; give the machine time that the sweep may take, such as 60."
        );
        Require.That(
            GivenShots is null && Precision is null,
            "seconds takes the place of shots and of precision; give one of the three."
        );
    }

    private void CheckGroups(Device device, int largest)
    {
        if (Groups is null)
            return;
        Require.NoNulls(Groups, "groups");
        Require.That(Groups.Count <= device.QubitCount, "There are more groups than qubits; name fewer.");
        foreach (var group in Groups)
        {
            var takers = ProtocolCatalog
                .All.Where(protocol => protocol.LargestNamedGroup > 0)
                .Select(protocol => protocol.Name);
            Require.That(largest > 0, $"Only these protocols take groups: {Require.List(takers)}.");
            Require.That(
                group.Length >= 2 && group.Length <= largest && group.Distinct().Count() == group.Length,
                $"The group [{Require.List(group)}] must have 2 to {largest} different qubits."
            );
            Array.ForEach(group, device.CheckQubit);
            Require.That(
                group.All(qubit => IsInSweep(qubit) && !IsBroken(qubit)),
                $"The group [{Require.List(group)}] has a qubit that is broken, or is not among the sweep's qubits."
            );
        }

        bool IsInSweep(int qubit) => Qubits is null || Qubits.Contains(qubit);
        bool IsBroken(int qubit) => device.BrokenQubits is not null && device.BrokenQubits.Contains(qubit);
    }
}
