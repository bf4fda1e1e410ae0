using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Devices.Noise;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Simulation;

/// <summary>The shots that agree on all that has been drawn so far.</summary>
internal readonly record struct Draw(ulong[] Outcome, long Shots);

/// <summary>
/// The crosstalk on one circuit's bits. The state of each source is drawn as a hidden bit after the circuit's own,
/// so crosstalk joins no density matrices, however many qubits it links.
/// </summary>
internal sealed class CircuitCrosstalk
{
    private readonly int _readBits;
    private readonly List<int> _sources = [];
    private readonly List<Flip> _flips = [];

    public CircuitCrosstalk(Circuit circuit, ILookup<int, ReadoutCrosstalk> byVictim)
    {
        _readBits = circuit.Measured.Count;
        foreach (var (bit, qubit) in circuit.Measured.Index())
        {
            foreach (var noise in byVictim[qubit])
            {
                if (!_sources.Contains(noise.Source))
                    _sources.Add(noise.Source);
                _flips.Add(new Flip(bit, HiddenBit(noise.Source), noise));
            }
        }
    }

    public IReadOnlyList<int> Sources => _sources;

    /// <summary>The number of bits, read and hidden.</summary>
    public int Width => _readBits + _sources.Count;

    public int HiddenBit(int source) => _readBits + _sources.IndexOf(source);

    public List<Draw> Misread(List<Draw> draws, Random random) =>
        _flips.Aggregate(draws, (soFar, flip) => [.. soFar.SelectMany(draw => flip.Split(draw, random))]);

    public double[] Misread(double[] distribution) => _flips.Aggregate(distribution, (soFar, flip) => flip.Mix(soFar));

    private sealed record Flip(int Bit, int SourceBit, ReadoutCrosstalk Noise)
    {
        public IEnumerable<Draw> Split(Draw draw, Random random)
        {
            var flipped = Sampling.Binomial(random, draw.Shots, Chance(draw.Outcome));
            if (flipped < draw.Shots)
            {
                yield return draw with
                {
                    Shots = draw.Shots - flipped,
                };
            }

            if (flipped > 0)
                yield return new Draw(Flipped(draw.Outcome), flipped);
        }

        public double[] Mix(double[] distribution)
        {
            var mixed = new double[distribution.Length];
            foreach (var (outcome, probability) in distribution.Index())
            {
                var moved = probability * Chance([(ulong)outcome]);
                mixed[outcome] += probability - moved;
                mixed[outcome ^ (1 << Bit)] += moved;
            }

            return mixed;
        }

        private double Chance(ReadOnlySpan<ulong> outcome)
        {
            if (Bits.Get(outcome, SourceBit) == 0)
                return 0;
            return Bits.Get(outcome, Bit) == 0 ? Noise.Readout0 : Noise.Readout1;
        }

        private ulong[] Flipped(ulong[] outcome)
        {
            ulong[] flipped = [.. outcome];
            flipped[Bits.WordOf(Bit)] ^= 1UL << Bit;
            return flipped;
        }
    }
}
