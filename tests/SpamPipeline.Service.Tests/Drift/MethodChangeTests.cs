using SpamPipeline.Core.Calibrations;
using SpamPipeline.Core.Calibrations.Results;

namespace SpamPipeline.Service.Tests;

/// <summary>Repeated reads find a δ_SP of 0.001, where a noisy CNOT makes the separate protocol find 0.02.</summary>
public sealed class MethodChangeTests : IDisposable
{
    private const double StdError = 0.0002;

    private readonly DriftLab _lab = new();
    private int _day;

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_change_of_method_is_no_drift_and_a_rise_within_one_is()
    {
        await _lab.Pipeline.Api.PutAsync(_lab.Path, new { qubitCount = 1 });
        for (var week = 0; week < 2; week++)
        {
            for (var day = 0; day < 3; day++)
                await ImportAsync(ByRepeat(0.001));
            await ImportAsync(BySeparate(0.02));
        }

        Assert.Empty(await _lab.AlertsAsync());

        await ImportAsync(ByRepeat(0.02));
        await ImportAsync(ByRepeat(0.02));
        Assert.Equal("repeat.preparation", Assert.Single(await _lab.AlertsAsync()).Text("parameter"));
    }

    private static Estimate Rate(double value) => new(value, StdError) { Lower = 0, Upper = 1 };

    /// <summary>Each day's value differs a little, since one that is repeated is no reading.</summary>
    private QubitCalibration BySeparate(double preparation) =>
        new()
        {
            Qubit = 0,
            Spam0 = new(0.025, StdError),
            Spam1 = new(0.025, StdError),
            Preparation = new(preparation + 1e-6 * _day, StdError),
        };

    private QubitCalibration ByRepeat(double preparation)
    {
        var qubit = BySeparate(preparation).WithReadoutDerived();
        var value = qubit.Preparation!.Value;
        return qubit with
        {
            PreparationSource = new PreparationSource(PreparationMethod.Repeat, value, value),
            Repeat = new RepeatEstimates
            {
                Reads = 4,
                Preparation = Rate(value),
                Least = value,
                Most = value,
                Readout0 = Rate(qubit.Readout0!.Value),
                Readout1 = Rate(qubit.Readout1!.Value),
                Excitation = Rate(0),
                Relaxation = Rate(0),
                FitProbability = 0.5,
                Fits = true,
            },
        };
    }

    private async Task ImportAsync(QubitCalibration qubit)
    {
        _day++;
        _lab.Pipeline.Clock.Advance(TimeSpan.FromDays(1));
        var file = Core.Text.Json.Write(new Calibration { Qubits = [qubit] });
        await _lab.Pipeline.Api.PostAsync($"{_lab.Path}/calibrations", file);
    }
}
