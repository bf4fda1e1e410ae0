using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace SpamPipeline.Service.Drift;

internal enum LastingChange
{
    None,
    Step,
    Creep,
}

/// <summary>
/// One qubit's history to train on: heavy-tailed wander with some memory, odd spikes, shot noise, at times an
/// improvement, and in half of them a step or a creep. The order of the random draws fixes the trained model.
/// </summary>
internal sealed class SimulatedHistory
{
    private const int ReadingsAfterStep = 2;
    private const int ReadingsAfterCreep = 16;
    private const double LargestError = 0.45;
    private const double SpikeChance = 0.03;
    private const double WanderSpreadOverQubits = 0.35;

    /// <summary>A rise by less than this factor is not yet worth an alert.</summary>
    private const double AlertFactor = 2.5;

    /// <summary>
    /// A step adds at least this much, unless that would multiply the level by more than the factor below.
    /// </summary>
    private const double LeastStep = 0.02;
    private const double LargestStepFactor = 8;

    /// <summary>Each of these is equally likely.</summary>
    private static readonly LastingChange[] Changes =
    [
        LastingChange.Creep,
        LastingChange.Step,
        LastingChange.Step,
        LastingChange.None,
        LastingChange.None,
        LastingChange.None,
    ];

    private readonly Random _random;
    private readonly double _level;
    private readonly double _deviceWander;
    private readonly double _memory;
    private readonly double _wander;
    private readonly double _shots;
    private readonly double _spikeChance;
    private readonly int _onset;
    private readonly LastingChange _change;
    private readonly double _stepFactor;
    private readonly double _creepRate;
    private readonly bool _reportsNoise;
    private readonly int _improvedAt;
    private readonly double _improvedBy;

    public SimulatedHistory(Random random)
    {
        _random = random;
        _level = LogUniform(0.003, 0.08);
        _deviceWander = LogUniform(0.05, 0.4);
        _memory = Uniform(most: 0.6);
        _wander = _deviceWander * Math.Exp(Normal.Sample(random, 0, WanderSpreadOverQubits));
        _shots = LogUniform(2000, 100_000);
        _spikeChance = OneIn(2) ? 0 : SpikeChance;
        _onset = random.Next(Move.LeastHistory, Series.Length + 5);
        _change = Changes[random.Next(Changes.Length)];
        _stepFactor = LogUniform(AlertFactor, 5);
        _creepRate = LogUniform(0.07, 0.2);
        _reportsNoise = OneIn(2);
        _improvedAt = OneIn(3) ? random.Next(_onset - 1) : 0;
        _improvedBy = LogUniform(1.3, 3);
    }

    private int Length => _onset + (_change == LastingChange.Creep ? ReadingsAfterCreep : ReadingsAfterStep);

    /// <summary>The moves that the model would be asked about, each with what really lay behind it.</summary>
    public IEnumerable<Candidate> Candidates()
    {
        var parameter = DriftParameter.MeanSpam;
        var readings = new List<double>();
        var logOffset = 0.0;
        for (var time = 0; time < Length; time++)
        {
            logOffset = _memory * logOffset + _wander * StudentT.Sample(_random, location: 0, scale: 0.9, freedom: 5);
            var lasting = LastingLevel(time);
            var truth = TrueError(lasting * Math.Exp(logOffset), time);
            var stdError = Math.Sqrt(truth * (1 - truth) / _shots);
            readings.Add(Math.Max(parameter.Floor, Normal.Sample(_random, truth, stdError)));

            // The start of a creep is neither wander nor yet worth an alert, so it teaches nothing.
            var hasRisen = lasting > _level;
            var isStartOfCreep = hasRisen && lasting < AlertFactor * _level;
            if (time < Move.LeastHistory || isStartOfCreep)
                continue;

            var latest = CollectionsMarshal.AsSpan(readings)[Math.Max(0, readings.Count - Series.Length)..].ToArray();
            var move = new Move(latest, parameter.Least, _reportsNoise ? stdError : 0);
            if (!move.IsCandidate)
                continue;
            var observedWander = double.Hypot(_deviceWander, stdError / truth);
            yield return new Candidate(move.Features(observedWander), hasRisen ? _change : LastingChange.None);
        }
    }

    private double LastingLevel(int time)
    {
        if (time < _onset || _change == LastingChange.None)
            return _level;
        if (_change == LastingChange.Creep)
            return _level * Math.Exp(_creepRate * (time - _onset + 1));
        var lowestAfterStep = Math.Min(LargestStepFactor * _level, _level + LeastStep);
        return Math.Max(_level * _stepFactor, lowestAfterStep);
    }

    private double TrueError(double wandered, int time)
    {
        var beforeImprovement = time < _improvedAt ? _improvedBy : 1;
        var spike = _random.NextDouble() < _spikeChance ? LogUniform(1.5, 3) : 1;
        return Math.Min(LargestError, wandered * beforeImprovement * spike);
    }

    private bool OneIn(int count) => _random.Next(count) == 0;

    private double Uniform(double most) => most * _random.NextDouble();

    private double LogUniform(double least, double most) => least * Math.Pow(most / least, _random.NextDouble());

    public sealed record Candidate(float[] Features, LastingChange Cause);
}
