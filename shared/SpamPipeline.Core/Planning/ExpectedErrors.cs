using SpamPipeline.Core.Devices;

namespace SpamPipeline.Core.Planning;

/// <summary>The errors to plan by, from a device's description and its latest calibration.</summary>
internal sealed class ExpectedErrors
{
    /// <summary>A qubit that is reported to misread more often than this tells next to nothing.</summary>
    private const double DeadAbove = 0.475;

    /// <summary>
    /// The error given to a coupler last measured as broken, so that it is retried only when nothing else is left.
    /// </summary>
    private const double LastResort = 100;

    private readonly double[] _readoutErrors;
    private readonly HashSet<int> _dead;
    private readonly HashSet<int> _uncalibrated;
    private readonly Dictionary<Edge, double> _gateErrors;

    public ExpectedErrors(Device device, Calibration? latest)
    {
        _readoutErrors = ReportedReadoutErrors(device);
        _dead = [.. Enumerable.Range(0, device.QubitCount).Where(qubit => _readoutErrors[qubit] > DeadAbove)];
        foreach (var qubit in latest?.Qubits ?? [])
        {
            if (qubit.Qubit < device.QubitCount && qubit.Spam0 is not null)
                PreferMeasured(qubit);
        }

        _dead.UnionWith(device.BrokenQubits ?? []);
        var marked = (latest?.Qubits ?? []).Where(qubit => qubit.UncalibratedGates is true);
        _uncalibrated = [.. device.UncalibratedQubits ?? [], .. marked.Select(qubit => qubit.Qubit)];
        _gateErrors = GateErrors(device, latest);
    }

    public int QubitCount => _readoutErrors.Length;

    /// <summary>The couplers between qubits that can be ancillas, without those listed as broken.</summary>
    public IEnumerable<Edge> UsableCouplers =>
        _gateErrors.Keys.Where(edge => CanBeAncilla(edge.Low) && CanBeAncilla(edge.High));

    public double Readout(int qubit) => _readoutErrors[qubit];

    public bool IsDead(int qubit) => _dead.Contains(qubit);

    public double Gate(Edge edge) => _gateErrors[edge];

    private static double[] ReportedReadoutErrors(Device device)
    {
        if (device.ReadoutErrors is { } reported)
            return [.. reported];
        if (device.Simulator is { } noise)
            return Array.ConvertAll(noise.ByQubit(device.QubitCount), qubit => (qubit.Readout0 + qubit.Readout1) / 2);
        return new double[device.QubitCount];
    }

    private static Dictionary<Edge, double> GateErrors(Device device, Calibration? latest)
    {
        var simulated = device.Simulator?.ByEdge();
        var measured = (latest?.Couplers ?? [])
            .Where(coupler => coupler.MeasuredAt is not null)
            .ToDictionary(coupler => coupler.Edge);
        var errors = new Dictionary<Edge, double>();
        foreach (var (index, edge) in device.Couplings.Select(Edge.Of).Index())
        {
            var reported = device.CouplingErrors?[index] ?? simulated?.Invoke(edge).TotalError();
            errors[edge] = GateError(reported, measured.GetValueOrDefault(edge));
        }

        foreach (var broken in device.BrokenCouplings ?? [])
            errors.Remove(Edge.Of(broken));
        return errors;
    }

    private static double GateError(double? reported, CouplerCalibration? measured)
    {
        if (measured?.Status == CouplerStatus.Broken)
            return LastResort;
        return reported ?? measured?.Error?.Value ?? 0;
    }

    /// <summary>Each qubit of a pair is the other's ancilla, so one that cannot be is measured alone.</summary>
    private bool CanBeAncilla(int qubit) => !_dead.Contains(qubit) && !_uncalibrated.Contains(qubit);

    private void PreferMeasured(QubitCalibration qubit)
    {
        _readoutErrors[qubit.Qubit] = (1 - qubit.Spam.Contrast) / 2;
        if (qubit.Status == QubitStatus.Dead)
            _dead.Add(qubit.Qubit);
        else
            _dead.Remove(qubit.Qubit);
    }
}
