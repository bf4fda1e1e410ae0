using SpamPipeline.Core.Calibrations.Results;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Protocols.Pauli;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>Joins the groups' averaged models and the qubits' combined errors into the noise of one depth.</summary>
internal sealed class AveragedModel
{
    private readonly QubitCalibration[] _qubits;
    private readonly List<GroupPart> _parts;
    private readonly int _depth;

    /// <summary>For each part, one for each of its bits.</summary>
    private readonly PauliReadout[][] _readouts;

    public AveragedModel(QubitCalibration[] qubits, List<GroupPart> parts, int depth)
    {
        _qubits = qubits;
        _parts = parts;
        _depth = depth;
        _readouts = [.. parts.Select(ReadoutsOf)];
        Channel = Moved(Deviation.None);

        PauliReadout[] ReadoutsOf(GroupPart part) =>
            Array.ConvertAll(part.Bits, bit => new PauliReadout(qubits[bit], part.Group));
    }

    public AveragedChannel Channel { get; }

    public IEnumerable<PauliReadout> Readouts => _readouts.SelectMany(ofPart => ofPart);

    private bool PartsOverlap => _parts.Sum(part => part.Bits.Length) > _qubits.Length;

    /// <summary>The channel, moved by a standard error in each independent direction of what it rests on.</summary>
    public IEnumerable<AveragedChannel> Deviations()
    {
        foreach (var (index, part) in _parts.Index())
        {
            foreach (var model in part.Group.Deviations)
                yield return Moved(Deviation.None with { Part = index, Model = model });
        }

        foreach (var (bit, qubit) in _qubits.Index())
        {
            foreach (var shift in SpamShift.StdErrorsOf(qubit))
                yield return Moved(Deviation.None with { Bit = bit, Shift = shift });
        }
    }

    private AveragedChannel Moved(Deviation deviation)
    {
        var offsets = new double?[_qubits.Length];
        var cliques = new List<(int[] Bits, double[] Distribution)>();
        foreach (var (index, part) in _parts.Index())
        {
            var model = index == deviation.Part ? deviation.Model! : part.Group.Decays;
            var scales = new double[part.Bits.Length];
            foreach (var (place, bit) in part.Bits.Index())
            {
                var shift = bit == deviation.Bit ? deviation.Shift : SpamShift.None;
                scales[place] = _readouts[index][place].Scale(model, shift);
                offsets[bit] ??= _readouts[index][place].Offset(model, shift);
            }

            cliques.Add((part.Bits, ErrorPatterns(model.On(part.Places).Scaled(scales))));
        }

        var parities = Walsh.Forward(new GibbsField(_qubits.Length, cliques).ToDense());
        return new AveragedChannel(parities, Array.ConvertAll(offsets, offset => offset!.Value));
    }

    /// <summary>Projection biases the inverse, so it is kept for where one part is conditioned on another.</summary>
    private double[] ErrorPatterns(Decays model) =>
        PartsOverlap ? model.At(_depth) : Walsh.Inverse(model.ParitiesAt(_depth));

    /// <summary>Another model for one part, or a shift of one bit's combined errors.</summary>
    private readonly record struct Deviation(int Part, Decays? Model, int Bit, SpamShift Shift)
    {
        public static Deviation None => new(Part: -1, Model: null, Bit: -1, SpamShift.None);
    }
}
