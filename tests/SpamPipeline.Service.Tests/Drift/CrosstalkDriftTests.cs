namespace SpamPipeline.Service.Tests;

/// <summary>
/// Qubit 0 is misread more often while qubit 2 holds the other value. A readout sweep gives those two the same value,
/// so it finds lower errors than a crosstalk sweep does.
/// </summary>
public sealed class CrosstalkDriftTests : IDisposable
{
    private const double Shift = 0.12;

    private static readonly int[] All = [0, 1, 2];
    private static readonly int[] Members = [0, 2];

    private readonly DriftLab _lab = new();
    private int _sweeps;

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Sweeps_that_see_steady_crosstalk_differently_are_no_drift_and_a_real_rise_is()
    {
        await _lab.Pipeline.Api.PutAsync(_lab.Path, new { qubitCount = All.Length });
        for (var week = 0; week < 3; week++)
        {
            for (var day = 0; day < 3; day++)
                await ReadoutAsync(DriftLab.Usual);
            await SearchAsync(DriftLab.Usual);
            await SearchAsync(DriftLab.Usual);
        }

        Assert.Empty(await _lab.AlertsAsync());

        await SearchAsync(0.25);
        await SearchAsync(0.25);
        Assert.StartsWith("Qubit 0", Assert.Single(await _lab.AlertsAsync()).Text("message"));
    }

    private static double Chance(bool happens, double rate) => happens ? rate : 1 - rate;

    private Task ReadoutAsync(double error) => ImportAsync(new { qubits = Qubits(error) });

    private Task SearchAsync(double error)
    {
        double ErrorIn(int state) => state is 0b01 or 0b10 ? error + Shift : error;
        double Entry(int read, int state) =>
            Chance(read % 2 != state % 2, ErrorIn(state)) * Chance(read / 2 != state / 2, DriftLab.Usual);
        var states = Enumerable.Range(0, 4);
        var matrix = states.Select(read => states.Select(state => Entry(read, state)));
        return ImportAsync(
            new
            {
                qubits = Qubits(error + Shift / 2),
                clusters = new[] { new { qubits = Members, matrix } },
                clusterSearches = new[] { new { qubits = All } },
            }
        );
    }

    /// <summary>Each sweep's values differ a little, since one that is repeated is no reading.</summary>
    private IEnumerable<object> Qubits(double error) =>
        All.Select(qubit => new
        {
            qubit,
            spam0 = (qubit == 0 ? error : DriftLab.Usual) + 1e-6 * _sweeps,
            spam1 = (qubit == 0 ? error : DriftLab.Usual) + 1e-6 * _sweeps,
        });

    private async Task ImportAsync(object file)
    {
        _sweeps++;
        _lab.Pipeline.Clock.Advance(TimeSpan.FromDays(1));
        await _lab.Pipeline.Api.PostAsync($"{_lab.Path}/calibrations", file);
    }
}
