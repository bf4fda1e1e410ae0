using SpamPipeline.Core.Experiments.Outlines;
using SpamPipeline.Core.Experiments.Plans;
using SpamPipeline.Core.Protocols.Repeat;

namespace SpamPipeline.Core.Experiments.Design;

/// <summary>Writes variants as layers of gates around a circuit, and keeps each distinct layer once.</summary>
internal sealed class VariantWriter(Random random)
{
    private const string Barrier = "barrier";

    private readonly Dictionary<string, int> _places = [];

    public List<Layer> Layers { get; } = [];

    /// <summary>A circuit in one basis with some sites flipped, under so many balanced masks.</summary>
    public IEnumerable<Variant> OfCircuit(CircuitMap map, string axes, int[] flips, int masks)
    {
        var qubits = map.Qubits;
        int[] Along(params char[] wanted) => [.. qubits.Where((_, place) => wanted.Contains(axes[place]))];
        int[] flippedStarts = [.. flips.Intersect(qubits)];
        var before = flippedStarts is [] ? [] : Placed(("x", flippedStarts), (Barrier, qubits));

        // Up to a turn about Z, which no read sees, rz and sx take X to Z, and sx alone takes Y there.
        var rotation = Placed((Barrier, qubits), ("rz", Along('X')), ("sx", Along('X', 'Y')));
        var reading = Placed((Barrier, qubits), (CircuitMap.PlainRead, qubits));
        foreach (var mask in Balanced(qubits.Length + map.Inner.Length, masks))
        {
            bool IsTwirled(int inner) => mask[qubits.Length + inner] == '1';
            bool IsFlipped(int inner) => flips.Contains(map.Inner[inner].Site);
            int[]? Steps(Func<int, InnerStep, bool> applies) =>
                map.Inner is []
                    ? null
                    : [.. map.Inner.Where((step, inner) => applies(inner, step)).Select(step => step.Step)];
            yield return new Variant
            {
                Before = before,
                After = [.. rotation, .. Placed(("x", Masked(qubits, mask))), .. reading],
                XBefore = Steps((inner, _) => IsTwirled(inner)),
                XAfter = Steps((inner, step) => step.IsReset ? IsFlipped(inner) : IsTwirled(inner)),
                Inverted = Steps((inner, step) => !step.IsReset && IsTwirled(inner) != IsFlipped(inner)),
                Flips = flips is [] ? null : flips,
                Mask = mask,
            };
        }
    }

    /// <summary>A probe's mask has a digit for each read, which says what that should give.</summary>
    public IEnumerable<Variant> OfProbe(Probe probe, int circuits)
    {
        var qubits = probe.Qubits;
        (string, int[])[] Read(int[] flipped) =>
            [("x", flipped), (Barrier, qubits), (probe.Instruction, qubits), (Barrier, qubits)];
        if (probe.Kind == ProbeKind.Repeat)
        {
            int[] FlippedBefore(int read, int setting) =>
                (read == 0 && setting == 1) || read == ReadChain.ReadsBeforeFlip ? qubits : [];
            return Enumerable
                .Range(0, circuits)
                .Select(circuit => RepeatExperiment.Settings[circuit % RepeatExperiment.Settings.Count])
                .Select(setting => new Variant
                {
                    After = Placed([
                        .. Enumerable.Range(0, probe.Reads).SelectMany(read => Read(FlippedBefore(read, setting))),
                    ]),
                    Mask = $"{setting}",
                });
        }

        // An X before the reset, on top of the first read's, gives it either state at random.
        var columns = probe.Kind == ProbeKind.Reset ? 3 : 1;
        return Balanced(columns * qubits.Length, circuits)
            .Select(mask =>
            {
                int[] Column(int column) => Masked(qubits, mask[(column * qubits.Length)..]);
                (string, int[])[] resetting =
                    columns == 1 ? [] : [("x", Column(2)), ("reset", qubits), .. Read(Column(1))];
                return new Variant
                {
                    After = Placed([.. Read(Column(0)), .. resetting]),
                    Mask = mask[..(probe.Reads * qubits.Length)],
                };
            });
    }

    private static int[] Masked(int[] qubits, string mask) => [.. qubits.Where((_, place) => mask[place] == '1')];

    private List<string> Balanced(int width, int count) => TwirlMasks.Balanced(width, count, random);

    private int[] Placed(params (string Name, int[] Qubits)[] layers) =>
        [.. layers.Where(layer => layer.Qubits.Length > 0).Select(layer => PlaceOf(layer.Name, layer.Qubits))];

    private int PlaceOf(string name, int[] qubits)
    {
        var key = $"{name} {string.Join(' ', qubits)}";
        if (_places.TryAdd(key, Layers.Count))
            Layers.Add(new Layer(name, qubits));
        return _places[key];
    }
}
