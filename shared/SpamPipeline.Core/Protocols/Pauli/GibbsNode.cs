using SpamPipeline.Core.Numerics;

namespace SpamPipeline.Core.Protocols.Pauli;

/// <summary>
/// One clique in a tree of a <see cref="GibbsField"/>. Its arrays are indexed by the pattern on its own bits, and a
/// bit's place is its position among those.
/// </summary>
internal sealed class GibbsNode
{
    private readonly List<GibbsNode> _children = [];
    private readonly GibbsNode? _parent;

    // The places of the bits that it shares with its parent: among its own bits, and among the parent's.
    private readonly int[] _sharedPlaces;
    private readonly int[] _sharedPlacesInParent;

    private GibbsNode(int[] bits, double[] distribution, GibbsNode? parent, int[] sharedBits)
    {
        Bits = bits;
        _parent = parent;
        _sharedPlaces = PlacesOf(sharedBits);
        _sharedPlacesInParent = parent?.PlacesOf(sharedBits) ?? [];
        Conditional = GivenSharedBits(distribution);

        // Each clique was fitted alone, so it is made to agree with its parent.
        var sharedRates = parent is null ? [1] : Walsh.Marginal(parent.Marginal, _sharedPlacesInParent);
        Marginal = new double[Conditional.Length];
        for (var pattern = 0; pattern < Marginal.Length; pattern++)
            Marginal[pattern] = Conditional[pattern] * sharedRates[Walsh.Gather(pattern, _sharedPlaces)];
    }

    public int[] Bits { get; }

    /// <summary>The probability of each pattern, given its part on the bits shared with the parent.</summary>
    public double[] Conditional { get; }

    public GibbsNode Root => _parent?.Root ?? this;

    /// <summary>Its children, then its parent.</summary>
    public IEnumerable<GibbsNode> Neighbours => _parent is null ? _children : _children.Append(_parent);

    /// <summary>The probability of each pattern in the whole field.</summary>
    private double[] Marginal { get; }

    /// <summary>Makes a clique's node, as a child of the given one or as the root of a new tree.</summary>
    public static GibbsNode Attach(int[] bits, double[] distribution, GibbsNode? parent, int[] sharedBits)
    {
        var node = new GibbsNode(bits, distribution, parent, sharedBits);
        parent?._children.Add(node);
        return node;
    }

    /// <summary>The probability of each pattern together with an error on one of the clique's bits.</summary>
    public double[] JointWithErrorOn(int bit)
    {
        var place = Array.IndexOf(Bits, bit);
        var joint = new double[Marginal.Length];
        for (var pattern = 0; pattern < joint.Length; pattern++)
        {
            var error = (pattern >> place) & 1;
            joint[pattern] = Marginal[pattern] * error;
        }

        return joint;
    }

    /// <summary>
    /// From the probability of each pattern here together with some event, the same for a neighbour's patterns. They
    /// depend on the event only through the bits that the two cliques share.
    /// </summary>
    public double[] PassTo(GibbsNode neighbour, double[] joint)
    {
        var isParent = neighbour == _parent;
        var placesHere = isParent ? _sharedPlaces : neighbour._sharedPlacesInParent;
        var placesThere = isParent ? _sharedPlacesInParent : neighbour._sharedPlaces;
        var sharedJoint = Walsh.Marginal(joint, placesHere);
        var sharedRates = Walsh.Marginal(Marginal, placesHere);
        var passed = new double[neighbour.Marginal.Length];
        for (var pattern = 0; pattern < passed.Length; pattern++)
        {
            var shared = Walsh.Gather(pattern, placesThere);
            if (sharedRates[shared] > 0)
                passed[pattern] = neighbour.Marginal[pattern] * sharedJoint[shared] / sharedRates[shared];
        }

        return passed;
    }

    private int[] PlacesOf(int[] bits) => Array.ConvertAll(bits, bit => Array.IndexOf(Bits, bit));

    private double[] GivenSharedBits(double[] distribution)
    {
        var sharedRates = Walsh.Marginal(distribution, _sharedPlaces);
        var conditional = new double[distribution.Length];
        for (var pattern = 0; pattern < conditional.Length; pattern++)
        {
            var shared = Walsh.Gather(pattern, _sharedPlaces);
            if (sharedRates[shared] > 0)
            {
                conditional[pattern] = distribution[pattern] / sharedRates[shared];
            }
            else
            {
                // A shared pattern that the clique never saw leads to no new error.
                var hasNoNewError = pattern == Walsh.Spread(shared, _sharedPlaces);
                conditional[pattern] = hasNoNewError ? 1 : 0;
            }
        }

        return conditional;
    }
}
