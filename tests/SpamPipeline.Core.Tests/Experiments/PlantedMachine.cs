using SpamPipeline.Core.Devices;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Experiments;
using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Requests;

namespace SpamPipeline.Core.Tests;

/// <summary>Runs a plan shot by shot, as its documented format says, with planted errors and perfect gates.</summary>
internal sealed record PlantedMachine(int Seed)
{
    private static readonly DateTimeOffset Now = new(2026, 1, 5, 6, 0, 0, TimeSpan.Zero);

    public Func<int, double> Preparation { get; init; } = qubit => 0.01 + 0.004 * (qubit % 3);

    public Func<int, double> Readout0 { get; init; } = qubit => 0.01 + 0.005 * (qubit % 2);

    public Func<int, double> Readout1 { get; init; } = qubit => 0.03 + 0.01 * (qubit % 3);

    /// <summary>A further chance of a misread while the next qubit holds a 1.</summary>
    public double Crosstalk { get; init; }

    /// <summary>The chance that qubits 0 and 1 are misread together in one layer.</summary>
    public double Together { get; init; }

    /// <summary>The readout errors grow by this share of themselves from the first circuit to the last.</summary>
    public double Growth { get; init; }

    /// <summary>The chance that a read takes its qubit from 1 to 0.</summary>
    public double Relaxation { get; init; }

    public double ResetError { get; init; } = 0.02;

    public bool RepeatedReads { get; init; } = true;

    /// <summary>Whether the plan is given the true δ_SP.</summary>
    public bool IsCalibrated { get; init; }

    public Calibration? Earlier { get; init; }

    public ExperimentPlan Plan(int width, params CircuitOutline[] outlines)
    {
        QubitNoise NoiseOf(int qubit) =>
            new()
            {
                Qubit = qubit,
                Preparation = Preparation(qubit),
                Readout0 = Readout0(qubit),
                Readout1 = Readout1(qubit),
            };
        double Reported(int qubit) => Preparation(qubit) + (Readout0(qubit) + Readout1(qubit)) / 2;
        var device = new Device
        {
            QubitCount = width,
            Simulator = new() { Qubits = [.. Enumerable.Range(0, width).Select(NoiseOf)] },
        };
        var known = IsCalibrated ? new Mitigator(Lab.Truth(device) with { MeasuredAt = Now }) : Mitigator.Uncalibrated;
        var request = new ExperimentRequest
        {
            Circuits = outlines,
            Machine = new()
            {
                RepeatedReads = RepeatedReads,
                ReadoutErrors = [.. Enumerable.Range(0, width).Select(Reported)],
            },
            Earlier = Earlier,
            Seed = Seed,
        };
        return request.Plan(known, Now);
    }

    public ExperimentResult Run(CliffordCircuit circuit, CircuitOutline outline) =>
        Run(circuit, Plan(circuit.Width, outline));

    public ExperimentResult Run(CliffordCircuit circuit, ExperimentPlan plan)
    {
        var (combiner, random) = (new ExperimentCombiner(plan), new Random(Seed));
        Counts CountsOf(Variant variant, int index)
        {
            var table = new OutcomeTable(combiner.WidthOf(variant));
            var run = new Shots(this, circuit, plan, variant, random)
            {
                Scale = 1 + Growth * index / plan.Variants.Count,
            };
            for (var shot = 0; shot < plan.Shots; shot++)
                table.Add(run.Next(table.Words), 1);
            return new Counts(table.ToOutcomes());
        }

        return combiner.Combine([.. plan.Variants.Select(CountsOf)]);
    }

    private sealed class Shots(
        PlantedMachine errors,
        CliffordCircuit circuit,
        ExperimentPlan plan,
        Variant variant,
        Random random
    )
    {
        private readonly Frame _frame = new(circuit.Width + 1, circuit.Bits);
        private readonly PlannedCircuit _planned = plan.Circuits[0];
        private ulong[] _outcome = [];
        private int _nextBit;

        public double Scale { get; init; }

        public ulong[] Next(int words)
        {
            (_outcome, _nextBit) = (new ulong[words], variant.Basis is null ? 0 : _planned.OwnBits);
            Array.Clear(_frame.Bits);
            for (var qubit = 0; qubit < circuit.Width; qubit++)
                Start(qubit, errors.Preparation(qubit));
            Array.ForEach(variant.Before, Layer);
            for (var step = 0; variant.Basis is not null && step < circuit.Effects.Count; step++)
                Step(step);
            Array.ForEach(variant.After, Layer);
            return _outcome;
        }

        private bool Happens(double chance) => chance > 0 && random.NextDouble() < chance;

        private void Start(int qubit, double error) =>
            (_frame.X[qubit], _frame.Z[qubit]) = (Happens(error), Happens(0.5));

        private bool Read(int qubit)
        {
            var isOne = _frame.X[qubit];
            var error =
                (isOne ? errors.Readout1(qubit) : errors.Readout0(qubit))
                + (_frame.X[qubit + 1] ? errors.Crosstalk : 0);
            (_frame.X[qubit], _frame.Z[qubit]) = (isOne && !Happens(errors.Relaxation), Happens(0.5));
            return isOne ^ Happens(Scale * error);
        }

        private void Step(int index)
        {
            circuit.Effects[index]?.Invoke(_frame);
            if (circuit.Effects[index] is not null || _planned.Dropped.Contains(index))
                return;
            var step = _planned.Outline.Steps[index];
            var qubit = step.Qubits[0];
            _frame.X[qubit] ^= variant.XBefore?.Contains(index) == true;
            if (step.Bit is { } bit)
            {
                var read = Read(qubit);
                Bits.Set(_outcome, bit, read ? 1 : 0);
                _frame.Bits[bit] = read ^ variant.Inverted?.Contains(index) == true;
            }
            else
            {
                Start(qubit, errors.ResetError);
            }

            _frame.X[qubit] ^= variant.XAfter?.Contains(index) == true;
        }

        private void Layer(int place)
        {
            var (name, qubits) = plan.Layers[place];
            var together = name == "measure" && Happens(errors.Together);
            foreach (var qubit in name == "barrier" ? [] : qubits)
            {
                if (name == "measure")
                    Bits.Set(_outcome, _nextBit++, Read(qubit) ^ (together && qubit < 2) ? 1 : 0);
                if (name == "reset")
                    Start(qubit, errors.ResetError);
                _frame.Z[qubit] ^= name == "rz" && _frame.X[qubit];
                _frame.X[qubit] ^= name == "x" || (name == "sx" && _frame.Z[qubit]);
            }
        }
    }
}
