using System.Text.Json;

namespace SpamPipeline.Cli.Tests;

public sealed class TomographyCommandTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task The_fidelitys_interval_allows_for_drift_unless_the_flag_says_none()
    {
        string[] command =
        [
            "tomography",
            Workspace.Example("bell.json"),
            "--qubits",
            "0,1",
            "--calibration",
            Workspace.Example("calibration.json"),
            "--target",
            _spam.File("target.json", "[0.70711,0,0,0.70711]"),
        ];

        Assert.Contains("drift error of 0.0", await _spam.TextAsync(command));
        Assert.DoesNotContain("drift error", await _spam.TextAsync([.. command, "--drift", "0"]));
    }

    [Fact]
    public async Task Points_that_lie_in_the_cloud_of_a_prepared_one_are_counted_as_ones()
    {
        var random = new Random(1);
        double[][] Around(double centre) =>
            [.. Enumerable.Range(0, 100).Select(_ => new[] { centre + random.NextDouble(), random.NextDouble() })];
        var bit = new
        {
            prepared0 = Around(0),
            prepared1 = Around(4),
            points = Around(4),
        };

        var file = _spam.File("points.json", JsonSerializer.Serialize(new[] { bit }));

        Assert.Equal(
            100,
            (await _spam.JsonAsync("tomography", "discriminate", file))["counts"]!["1"]!.GetValue<double>()
        );
        Assert.Contains("100", await _spam.TextAsync("tomography", "discriminate", file));
    }
}
