using MathNet.Numerics.Statistics;
using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Protocols.Readout;
using SpamPipeline.Core.Protocols.Repeat;
using SpamPipeline.Core.Protocols.Separate;

namespace SpamPipeline.Core.Planning;

/// <summary>
/// Each qubit's standard errors in a planned sweep, at one shot for each setting. They fall as the root of the shots.
/// </summary>
internal sealed class ShotNoise
{
    private const string Preparation = "preparation";
    private const string Spam = "spam";

    /// <summary>So many that the repeat protocol's error has settled to falling as their root.</summary>
    private const long ReferenceShots = 100_000;

    private readonly NoiseOutlook _outlook;
    private readonly List<(int Qubit, PlannedGroup Group)> _served;
    private readonly List<Source> _sources = [];

    public ShotNoise(NoiseOutlook outlook, SweepSettings settings, IReadOnlyList<PlannedGroup> groups)
    {
        _outlook = outlook;
        var measuring = groups.Where(group => group.Batch is null);
        _served = [.. measuring.SelectMany(group => group.Serves.Select(qubit => (qubit, group)))];
        foreach (var protocol in ProtocolCatalog.Select(settings.Protocols))
        {
            if (SourceOf(protocol, settings) is { ByQubit.Count: > 0 } source)
                _sources.Add(source);
        }

        OfPreparation = _sources
            .Where(source => source.Quantity == Preparation)
            .OrderBy(source => source.GateNoise ?? 0)
            .SelectMany(source => source.ByQubit)
            .GroupBy(entry => entry.Key, entry => entry.Value)
            .ToDictionary(errors => errors.Key, errors => errors.First());
    }

    /// <summary>For each qubit that gets a δ_SP, from the protocol with the least gate noise.</summary>
    public IReadOnlyDictionary<int, double> OfPreparation { get; }

    /// <summary>The median qubit's gate noise, if every measurement of δ_SP suffers from it; otherwise 0.</summary>
    public double GateNoise =>
        _sources
            .Where(source => source.Quantity == Preparation)
            .Select(source => source.GateNoise ?? 0)
            .DefaultIfEmpty()
            .Min();

    /// <summary>Null if nothing is known of some qubit's errors. A precision rests on a calibration.</summary>
    public SweepForecast? Forecast(long shots, double? precision)
    {
        var isGuesswork = precision is null && _served.Exists(each => _outlook.Qubit(each.Qubit).IsGuess);
        if (_sources.Count == 0 || isGuesswork)
            return null;
        var root = Math.Sqrt(shots);
        bool Misses(int qubit) => !OfPreparation.TryGetValue(qubit, out var error) || error / root > precision;
        var missing = _served.Select(each => each.Qubit).Where(Misses).Order();
        return new SweepForecast(
            _sources.ToDictionary(source => source.Protocol, source => source.Summary(root)),
            precision is null ? null : [.. missing]
        );
    }

    private Source? SourceOf(IProtocol protocol, SweepSettings settings) =>
        protocol switch
        {
            ReadoutProtocol => new(protocol.Name, Spam, _served.ToDictionary(each => each.Qubit, OfReadout)),
            SeparateProtocol => OfSeparate(protocol.Name, settings),
            RepeatProtocol => new(protocol.Name, Preparation, Living().ToDictionary(qubit => qubit, OfRepeat)),
            _ => null,
        };

    private IEnumerable<int> Living() =>
        _served.Select(each => each.Qubit).Where(qubit => !_outlook.Errors.IsDead(qubit));

    private double OfRepeat(int qubit)
    {
        Cancellation.Check();
        var expected = _outlook.Qubit(qubit);
        var readout = expected.Spam.Without(expected.Preparation);
        var stdError = RepeatPrecision.StdError(
            expected.Preparation,
            readout.Error0,
            readout.Error1,
            ReferenceShots,
            expected.Repeat?.Excitation.Value,
            expected.Repeat?.Relaxation.Value
        );
        return stdError * Math.Sqrt(ReferenceShots);
    }

    /// <summary>A combined error is the mean of two rates, one for each value of the neighbour.</summary>
    private double OfReadout((int Qubit, PlannedGroup Group) served)
    {
        var spam = _outlook.Qubit(served.Qubit).Spam;
        var error = Math.Max(spam.Error0, spam.Error1);
        var share = served.Group.Share ?? ShotShare.Even;
        return Math.Sqrt(error * (1 - error) * (1.0 / share.EqualStates + 1.0 / share.UnequalStates) / 2);
    }

    private Source OfSeparate(string name, SweepSettings settings)
    {
        var errors = new Dictionary<int, double>();
        var gateNoises = new List<double>();
        foreach (var (qubit, group) in _served.Where(each => each.Group.IsPair))
        {
            var pair = Edge.Of(group.Qubits);
            var variance = _outlook.Variance(qubit, pair, settings.ChosenEstimator);
            errors[qubit] = Math.Sqrt(variance.Under(group.Share ?? ShotShare.Even));
            gateNoises.Add(_outlook.GateNoise(pair));
        }

        return new Source(name, Preparation, errors, gateNoises.Median());
    }

    private sealed record Source(
        string Protocol,
        string Quantity,
        Dictionary<int, double> ByQubit,
        double? GateNoise = null
    )
    {
        public ExpectedPrecision Summary(double rootOfShots) =>
            new(Quantity, ByQubit.Values.Median() / rootOfShots, ByQubit.Values.Max() / rootOfShots, GateNoise);
    }
}
