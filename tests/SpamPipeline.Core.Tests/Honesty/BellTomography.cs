using SpamPipeline.Core.Circuits;
using SpamPipeline.Core.Numerics;
using SpamPipeline.Core.Tomography;

namespace SpamPipeline.Core.Tests.Honesty;

/// <summary>Tomography of a Bell state on a planted pair.</summary>
internal sealed class BellTomography(PlantedDevice device, int shots = 4096)
{
    private static readonly ComplexMatrix Bell = new(
        [
            [0.5, 0, 0, 0.5],
            [0, 0, 0, 0],
            [0, 0, 0, 0],
            [0.5, 0, 0, 0.5],
        ],
        [new double[4], new double[4], new double[4], new double[4]]
    );

    private readonly Dictionary<string, Circuit> _byBasis = (
        from left in "XYZ"
        from right in "XYZ"
        select ($"{left}{right}", device.Gates.Circuit().H(0).Cnot(0, 1).ToZ(0, right).ToZ(1, left).Measure(0, 1))
    ).ToDictionary();

    public Claim Fidelity(History history, Random random)
    {
        var result = Reconstruct(history.Latest, history.Now, random);
        var (lower, upper) = (result.FidelityLower!.Value, result.FidelityUpper!.Value);
        return new Claim("tomography", lower, upper, TrueFidelity(history.Now), result.Warnings);
    }

    public TomographyResult Reconstruct(Calibration calibration, Condition now, Random random)
    {
        BasisCounts[] settings =
        [
            .. _byBasis.Select(basis => new BasisCounts(basis.Key, device.Run(basis.Value, now, shots, random))),
        ];
        var options = new TomographyOptions { Target = Bell };
        return StateTomography.Reconstruct(calibration, [0, 1], settings, options);
    }

    /// <summary>The Bell state's projector is (II + XX − YY + ZZ)/4.</summary>
    private double TrueFidelity(Condition now)
    {
        double Parity(string basis)
        {
            var states = device.States(_byBasis[basis], now.Preparation);
            return states[0b00] - states[0b01] - states[0b10] + states[0b11];
        }

        return (1 + Parity("XX") - Parity("YY") + Parity("ZZ")) / 4;
    }
}
