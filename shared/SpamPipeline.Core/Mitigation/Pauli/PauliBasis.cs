using SpamPipeline.Core.Diagnostics;
using SpamPipeline.Core.Knowledge;

namespace SpamPipeline.Core.Mitigation.Pauli;

/// <summary>Gives the noise of one depth on any qubits, and remembers the groups that this has rested on.</summary>
internal sealed class PauliBasis(KnownErrors known, int depth, PauliSpam spam)
{
    private readonly List<DepthNoise> _noises = [];

    public KnownErrors Known => known;

    public Reliance Reliance
    {
        get
        {
            var readouts = Readouts.ToList();
            return new Reliance([.. readouts.Select(readout => readout.Qubit).DistinctBy(qubit => qubit.Qubit)])
            {
                Fits = [.. readouts.Select(readout => readout.Group).Distinct().Select(UsedFit.Of)],
                PauliReadouts = readouts,
            };
        }
    }

    private IEnumerable<PauliReadout> Readouts => _noises.SelectMany(noise => noise.Readouts).Distinct();

    public DepthNoise NoiseOn(IReadOnlyList<int> qubits)
    {
        _noises.Add(new DepthNoise(known, qubits, depth, spam));
        return _noises[^1];
    }

    /// <summary>What error bars lack, for want of the groups' own.</summary>
    public IEnumerable<Warning> UnknownErrors()
    {
        var withoutErrors = Readouts.Where(readout => readout.Group.Deviations.Count == 0).ToList();
        if (withoutErrors.Count > 0)
        {
            var qubits = Require.List(withoutErrors.Select(readout => readout.Qubit.Qubit).Distinct());
            yield return WarningCode.CalibrationErrorUnknown.Saying(
                $"The pauli model of qubit {qubits} has no standard errors, so the error bars leave its uncertainty "
                    + "out. Run a pauli sweep."
            );
        }

        if (_noises.Exists(noise => noise.Inputs is { HasErrors: false }))
        {
            yield return WarningCode.CalibrationErrorUnknown.Saying(
                "The pauli model does not say how well each input's SPAM factors were measured, so the error bars "
                    + "leave that out, and can be several times too small. Refit its sweep, which takes no device time."
            );
        }
    }
}
