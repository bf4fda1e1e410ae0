using System.Numerics.Tensors;

namespace SpamPipeline.Core.Mitigation.Shots;

/// <summary>One true state of a few bits.</summary>
/// <param name="Factor">Its estimate, from what those bits read.</param>
/// <param name="Sign">What a term's Zs give in it.</param>
/// <param name="Ones">For each of its ones, the tally that this counts towards.</param>
internal sealed record Choice(Factor Factor, double Sign, int[] Ones);

/// <summary>
/// The sum of a product over every true outcome that has the wanted numbers of ones. Each stage chooses the state of a
/// few bits, and paths that have counted the same ones so far meet in one node. So the sum takes a step for each edge,
/// and not one for each outcome.
/// </summary>
internal sealed class Trellis
{
    private const int MostEdges = 1 << 20;
    private const int MostRowsAtOnce = 512;

    /// <summary>So many values of the nodes are held at once, over all the rows of a block.</summary>
    private const int MostValues = 1 << 21;

    private readonly double _weight;
    private readonly List<Choice> _choices = [];
    private readonly List<(int From, int To, int Choice)> _edges = [];
    private readonly int _nodes = 1;

    /// <param name="weight">The term's.</param>
    /// <param name="stages">Each stage's choices. The last of them has all its ones.</param>
    /// <param name="wanted">The ones of each tally.</param>
    public Trellis(double weight, IReadOnlyList<Choice[]> stages, int[] wanted)
    {
        _weight = weight;
        var toCome = new int[wanted.Length];
        foreach (var tally in stages.SelectMany(stage => stage[^1].Ones))
            toCome[tally]++;

        List<(int Node, int[] Lacking)> layer = [(0, wanted)];
        foreach (var stage in stages)
        {
            Cancellation.Check();
            var touched = stage[^1].Ones;
            Array.ForEach(touched, tally => toCome[tally]--);
            var next = new Dictionary<string, (int Node, int[] Lacking)>();
            foreach (var choice in stage)
            {
                foreach (var (node, before) in layer)
                {
                    int[] lacking = [.. before];
                    Array.ForEach(choice.Ones, tally => lacking[tally]--);
                    if (Array.Exists(touched, tally => lacking[tally] < 0 || lacking[tally] > toCome[tally]))
                        continue;
                    var key = string.Join(' ', lacking);
                    _nodes += next.TryAdd(key, (_nodes, lacking)) ? 1 : 0;
                    _edges.Add((node, next[key].Node, _choices.Count));
                }

                _choices.Add(choice);
            }

            Require.That(
                _edges.Count <= MostEdges,
                "Clusters join too many conserved groups. Set correlations to false."
            );
            layer = [.. next.Values];
        }
    }

    /// <summary>Adds each row's sum to its value. With a scale, it also adds the slopes to the factors.</summary>
    public void AddTo(double[] values, ShotRows rows, double? slopeScale)
    {
        var capacity = Math.Min(values.Length, Math.Clamp(MostValues / _nodes, 1, MostRowsAtOnce));
        var (upTo, onwards) = (new Block(_nodes, capacity), new Block(_nodes, capacity));
        var (ofChoices, byChoices) = (new Block(_choices.Count, capacity), new Block(_choices.Count, capacity));
        var readings = _choices.ConvertAll(_ => new byte[capacity]);
        for (var first = 0; first < values.Length; first += capacity)
        {
            Cancellation.Check();
            var count = Math.Min(capacity, values.Length - first);
            Array.ForEach([upTo, onwards, ofChoices, byChoices], block => block.Restart(count));
            foreach (var (index, (factor, sign, _)) in _choices.Index())
            {
                rows.Read(factor.Bits, first, readings[index].AsSpan(0, count));
                var own = ofChoices[index];
                for (var row = 0; row < count; row++)
                    own[row] = sign * factor.ByReading[readings[index][row]];
            }

            upTo[0].Fill(_weight);
            foreach (var (from, to, choice) in _edges)
                TensorPrimitives.MultiplyAdd<double>(upTo[from], ofChoices[choice], upTo[to], upTo[to]);
            TensorPrimitives.Add<double>(values.AsSpan(first, count), upTo[_nodes - 1], values.AsSpan(first, count));
            if (slopeScale is not { } scale)
                continue;
            TensorPrimitives.Multiply<double>(rows.Outcomes.Weights.AsSpan(first, count), scale, onwards[_nodes - 1]);
            GoBack(upTo, onwards, ofChoices, byChoices);
            AddSlopesToFactors(byChoices, readings);
        }
    }

    /// <summary>
    /// The slope by an edge is the sum of the paths up to it, times that of the paths onwards from it.
    /// </summary>
    private void GoBack(Block upTo, Block onwards, Block ofChoices, Block byChoices)
    {
        for (var edge = _edges.Count - 1; edge >= 0; edge--)
        {
            var (from, to, choice) = _edges[edge];
            TensorPrimitives.MultiplyAdd<double>(upTo[from], onwards[to], byChoices[choice], byChoices[choice]);
            TensorPrimitives.MultiplyAdd<double>(ofChoices[choice], onwards[to], onwards[from], onwards[from]);
        }
    }

    private void AddSlopesToFactors(Block byChoices, List<byte[]> readings)
    {
        foreach (var (index, (factor, sign, _)) in _choices.Index())
        {
            var own = byChoices[index];
            for (var row = 0; row < own.Length; row++)
                factor.Slopes[readings[index][row]] += sign * own[row];
        }
    }

    /// <summary>A value for each row of a block, at each node or choice.</summary>
    private sealed class Block(int places, int capacity)
    {
        private readonly double[] _values = new double[places * capacity];
        private int _rows;

        public Span<double> this[int place] => _values.AsSpan(place * capacity, _rows);

        public void Restart(int rows)
        {
            _rows = rows;
            Array.Clear(_values);
        }
    }
}
