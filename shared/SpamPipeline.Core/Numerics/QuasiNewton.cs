using System.Numerics.Tensors;

namespace SpamPipeline.Core.Numerics;

/// <summary>
/// Limited-memory BFGS (Nocedal) with backtracking. Unlike MathNet's, it takes a preconditioner and reuses its arrays.
/// </summary>
internal sealed class QuasiNewton
{
    private const int RememberedSteps = 10;
    private const int MostHalvings = 30;

    /// <summary>A step must gain this share of what its slope promises (Armijo).</summary>
    private const double LeastShareOfSlope = 1e-4;

    private readonly Objective _objective;
    private readonly List<Secant> _history = [];
    private double[] _gradient;
    private double[] _trial;
    private double[] _trialGradient;
    private Secant _spare;

    public QuasiNewton(Objective objective, double[] start)
    {
        _objective = objective;
        Point = start;
        _gradient = new double[start.Length];
        _trial = new double[start.Length];
        _trialGradient = new double[start.Length];
        _spare = new Secant(start.Length);
        Loss = objective(start, _gradient);
    }

    /// <summary>Returns the loss at a point, and overwrites the gradient.</summary>
    public delegate double Objective(double[] point, double[] gradient);

    public double[] Point { get; private set; }

    public double Loss { get; private set; }

    public ReadOnlySpan<double> Gradient => _gradient;

    /// <summary>Returns false once rounding hides any further gain.</summary>
    /// <param name="scales">A guess at the inverse of the curvature along each coordinate.</param>
    public bool Step(double[] scales)
    {
        if (TryStep(scales))
            return true;
        _history.Clear();
        return TryStep(scales);
    }

    private static double Dot(double[] a, double[] b) => TensorPrimitives.Dot<double>(a, b);

    private static void AddTo(double[] sum, double factor, double[] term) =>
        TensorPrimitives.MultiplyAdd<double>(term, factor, sum, sum);

    private bool TryStep(double[] scales)
    {
        var uphill = _spare.Move;
        SolveForGradient(scales, uphill);
        var slope = Dot(uphill, _gradient);
        for (var halvings = 0; slope > 0 && halvings < MostHalvings; halvings++)
        {
            var length = Math.ScaleB(1, -halvings);
            TensorPrimitives.MultiplyAdd<double>(uphill, -length, Point, _trial);
            var loss = _objective(_trial, _trialGradient);
            if (loss < Loss - LeastShareOfSlope * length * slope)
            {
                Accept(loss);
                return true;
            }

            // A shorter step could not change the loss's last digit.
            if (Loss - length * slope == Loss)
                break;
        }

        return false;
    }

    /// <summary>The two-loop recursion, which applies the inverse of the curvature that the history shows.</summary>
    private void SolveForGradient(double[] scales, double[] result)
    {
        _gradient.CopyTo(result, 0);
        Span<double> shares = stackalloc double[RememberedSteps];
        for (var k = _history.Count - 1; k >= 0; k--)
        {
            shares[k] = Dot(_history[k].Move, result) / _history[k].Curvature;
            AddTo(result, -shares[k], _history[k].Turn);
        }

        TensorPrimitives.Multiply<double>(result, scales, result);
        if (_history is [.., var last])
        {
            TensorPrimitives.Multiply<double>(last.Turn, scales, _trial);
            TensorPrimitives.Multiply<double>(result, last.Curvature / Dot(_trial, last.Turn), result);
        }

        for (var k = 0; k < _history.Count; k++)
            AddTo(result, shares[k] - Dot(_history[k].Turn, result) / _history[k].Curvature, _history[k].Move);
    }

    private void Accept(double loss)
    {
        TensorPrimitives.Subtract<double>(_trial, Point, _spare.Move);
        TensorPrimitives.Subtract<double>(_trialGradient, _gradient, _spare.Turn);
        _spare.Curvature = Dot(_spare.Move, _spare.Turn);
        (Point, _trial) = (_trial, Point);
        (_gradient, _trialGradient) = (_trialGradient, _gradient);
        Loss = loss;
        if (!(_spare.Curvature > 0))
            return;

        _history.Add(_spare);
        var isFull = _history.Count > RememberedSteps;
        _spare = isFull ? _history[0] : new Secant(Point.Length);
        if (isFull)
            _history.RemoveAt(0);
    }

    /// <summary>One step's move, the change of the gradient over it, and their product.</summary>
    private sealed class Secant(int length)
    {
        public double[] Move { get; } = new double[length];

        public double[] Turn { get; } = new double[length];

        public double Curvature { get; set; }
    }
}
