using System.Numerics.Tensors;

namespace SpamPipeline.Core.Mitigation.Shots;

/// <summary>A function of a few bits' reading.</summary>
internal class Factor(int[] bits, double[] byReading)
{
    /// <summary>Up to eight, the first being the lowest of a reading.</summary>
    public int[] Bits { get; } = bits;

    public double[] ByReading { get; } = byReading;

    /// <summary>A sum's slope by each of those values, once it has been worked out.</summary>
    public double[] Slopes { get; } = new double[byReading.Length];
}

/// <summary>A weighted product of factors on different bits.</summary>
internal sealed record Product(double Weight, Factor[] Factors)
{
    public int[] Bits { get; } = [.. Factors.SelectMany(factor => factor.Bits)];
}

/// <summary>
/// The mean over shots of a sum of products, with its slopes by the factors. The factors within a window of eight bits
/// are multiplied out into a table, so a shot costs one look-up for each window, however many terms lie in it.
/// </summary>
internal sealed class ProductSum
{
    /// <summary>So many rows' readings and products stay in the processor's cache.</summary>
    private const int RowsAtOnce = 2048;

    private readonly double _constant;

    /// <summary>For each window, the sum of the terms that lie within it.</summary>
    private readonly Dictionary<int[], WindowSum> _short = [];

    /// <summary>The other terms, each as a product over windows of its own.</summary>
    private readonly List<Window[]> _long = [];

    /// <summary>And those that count ones.</summary>
    private readonly List<Trellis> _counting;

    public ProductSum(IEnumerable<Product> products, WindowCover cover, List<Trellis>? counting = null)
    {
        _counting = counting ?? [];
        foreach (var product in products)
        {
            Cancellation.Check();
            if (product.Factors.Length == 0)
                _constant += product.Weight;
            else if (cover.Holding(product.Bits) is { } bits)
                ShortTermsIn(bits).Add(new Window(bits, product.Weight, product.Factors));
            else
                _long.Add([.. Split(product)]);
        }
    }

    private bool HasLongTerms => _long.Count + _counting.Count > 0;

    public double Mean(ShotRows rows)
    {
        var sum = _short.Sum(window => TensorPrimitives.Dot<double>(window.Value.Table, rows.Histogram(window.Key)));
        if (HasLongTerms)
        {
            var values = new double[rows.Outcomes.Count];
            AddLongTerms(rows, values, slopeScale: null);
            sum += TensorPrimitives.Dot<double>(values, rows.Outcomes.Weights);
        }

        return _constant + sum / rows.Counts.Shots;
    }

    /// <summary>The mean with its noise. It also notes the slopes, for <see cref="AddSlopesToFactors"/>.</summary>
    /// <param name="rows">One circuit.</param>
    /// <param name="weight">That circuit's weight in the sum whose slopes are wanted.</param>
    /// <param name="step">How far a shot of the rarer kind lies from the others.</param>
    public ShotSpread Spread(ShotRows rows, double weight, double step)
    {
        var scale = weight / rows.Counts.Shots;
        foreach (var (bits, sum) in _short)
            TensorPrimitives.MultiplyAdd<double>(rows.Histogram(bits), scale, sum.Slopes, sum.Slopes);

        var needsNoRows = _short.Count == 1 && !HasLongTerms && rows.Masks.Count == 0;
        var spread = needsNoRows
            ? rows.SpreadOf(_short.Values.Single().Table, rows.Histogram(_short.Keys.Single()), step)
            : rows.SpreadOf(Values(rows, scale), step);
        return spread with { Mean = _constant + spread.Mean };
    }

    /// <summary>The chain rule, from the tables to their factors. Call it once, after the last circuit.</summary>
    public void AddSlopesToFactors()
    {
        foreach (var sum in _short.Values)
            sum.Terms.ForEach(term => term.AddSlopesToFactors(sum.Slopes));
        foreach (var window in _long.SelectMany(windows => windows))
            window.AddSlopesToFactors(window.Slopes);
    }

    /// <summary>The first window takes the weight.</summary>
    private static IEnumerable<Window> Split(Product product)
    {
        var (weight, bits, factors) = (product.Weight, new List<int>(), new List<Factor>());
        foreach (var factor in product.Factors)
        {
            if (bits.Count + factor.Bits.Length > WindowCover.WindowBits)
            {
                yield return new Window([.. bits], weight, [.. factors]);
                (weight, bits, factors) = (1, [], []);
            }

            bits.AddRange(factor.Bits);
            factors.Add(factor);
        }

        yield return new Window([.. bits], weight, [.. factors]);
    }

    private static void AddLongTerm(Window[] windows, ShotRows rows, double[] values, double? slopeScale)
    {
        var capacity = Math.Min(RowsAtOnce, values.Length);
        var readings = Array.ConvertAll(windows, _ => new byte[capacity]);
        var products = new double[capacity];
        for (var first = 0; first < values.Length; first += RowsAtOnce)
        {
            Cancellation.Check();
            var count = Math.Min(RowsAtOnce, values.Length - first);
            foreach (var (index, window) in windows.Index())
                rows.Read(window.Bits, first, readings[index].AsSpan(0, count));
            Multiply(windows, readings, products.AsSpan(0, count));
            TensorPrimitives.Add(values.AsSpan(first, count), products.AsSpan(0, count), values.AsSpan(first, count));
            if (slopeScale is { } scale)
                AddSlopes(windows, readings, rows.Outcomes.Weights.AsSpan(first, count), scale);
        }
    }

    private static void Multiply(Factor[] factors, byte[][] readings, Span<double> products)
    {
        products.Fill(1);
        for (var index = 0; index < factors.Length; index++)
        {
            var (values, read) = (factors[index].ByReading, readings[index]);
            for (var row = 0; row < products.Length; row++)
                products[row] *= values[read[row]];
        }
    }

    /// <summary>The slope by a value is the sum, over the rows that use it, of the factors on either side.</summary>
    private static void AddSlopes(Factor[] factors, byte[][] readings, ReadOnlySpan<double> weights, double scale)
    {
        Span<double> productBefore = stackalloc double[factors.Length];
        for (var row = 0; row < weights.Length; row++)
        {
            if (weights[row] == 0)
                continue;
            var product = 1.0;
            for (var index = 0; index < factors.Length; index++)
            {
                productBefore[index] = product;
                product *= factors[index].ByReading[readings[index][row]];
            }

            var productAfter = scale * weights[row];
            for (var index = factors.Length - 1; index >= 0; index--)
            {
                var (factor, reading) = (factors[index], readings[index][row]);
                factor.Slopes[reading] += productBefore[index] * productAfter;
                productAfter *= factor.ByReading[reading];
            }
        }
    }

    private WindowSum ShortTermsIn(int[] bits) =>
        _short.TryGetValue(bits, out var known) ? known : _short[bits] = new WindowSum(1 << bits.Length);

    private double[] Values(ShotRows rows, double slopeScale)
    {
        var values = new double[rows.Outcomes.Count];
        var readings = new byte[values.Length];
        foreach (var (bits, sum) in _short)
        {
            Cancellation.Check();
            rows.Read(bits, firstRow: 0, readings);
            var table = sum.Table;
            for (var row = 0; row < values.Length; row++)
                values[row] += table[readings[row]];
        }

        AddLongTerms(rows, values, slopeScale);
        return values;
    }

    private void AddLongTerms(ShotRows rows, double[] values, double? slopeScale)
    {
        _long.ForEach(windows => AddLongTerm(windows, rows, values, slopeScale));
        _counting.ForEach(trellis => trellis.AddTo(values, rows, slopeScale));
    }

    /// <summary>Some factors multiplied out, over every reading of a window that holds their bits.</summary>
    private sealed class Window : Factor
    {
        /// <summary>What a bit at each place of a window reads, for each reading of the window.</summary>
        private static readonly byte[][] OfOneBit =
        [
            .. Enumerable.Range(0, WindowCover.WindowBits).Select(place => ReadingsAt([place])),
        ];

        private readonly double _weight;
        private readonly Factor[] _factors;
        private readonly byte[][] _readings;

        public Window(int[] bits, double weight, Factor[] factors)
            : base(bits, new double[1 << bits.Length])
        {
            _weight = weight;
            _factors = factors;
            _readings = Array.ConvertAll(factors, ReadingsOf);
            Multiply(factors, _readings, ByReading);
            TensorPrimitives.Multiply<double>(ByReading, weight, ByReading);
        }

        public void AddSlopesToFactors(double[] byReading) => AddSlopes(_factors, _readings, byReading, _weight);

        private static byte[] ReadingsAt(int[] places)
        {
            var readings = new byte[1 << WindowCover.WindowBits];
            for (var digit = 0; digit < places.Length; digit++)
            {
                for (var whole = 0; whole < readings.Length; whole++)
                    readings[whole] |= (byte)(((whole >> places[digit]) & 1) << digit);
            }

            return readings;
        }

        private byte[] ReadingsOf(Factor factor) =>
            factor.Bits is [var only]
                ? OfOneBit[Array.IndexOf(Bits, only)]
                : ReadingsAt(Array.ConvertAll(factor.Bits, bit => Array.IndexOf(Bits, bit)));
    }

    private sealed class WindowSum(int readings)
    {
        public List<Window> Terms { get; } = [];

        public double[] Table { get; } = new double[readings];

        public double[] Slopes { get; } = new double[readings];

        public void Add(Window term)
        {
            Terms.Add(term);
            TensorPrimitives.Add<double>(Table, term.ByReading, Table);
        }
    }
}
