using SpamPipeline.Service.Devices;

namespace SpamPipeline.Cli.Tests;

public sealed class UndoCommandTests : IDisposable
{
    private const string TwoDays = "qubit,spam0,spam1,date\n0,0.011,0.02,2025-01-07\n0,0.012,0.02,2025-01-08";

    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    public async Task A_withdrawal_names_the_new_latest_and_warns_whoever_still_uses_the_id()
    {
        var (newer, older) = await ImportTwoAsync();
        Assert.Contains($"The latest is {older}.", await _spam.TextAsync("calibration", "withdraw", "lab", newer));
        Assert.Equal(0.011, (await _spam.JsonAsync("calibration", "show", "lab")).Number("qubits.0.spam0.value"));

        var counts = _spam.File("counts.json", """{"0":80,"1":20}""");
        var result = await _spam.JsonAsync(
            "mitigate",
            counts,
            "--device",
            "lab",
            "--qubits",
            "0",
            "--calibration-id",
            newer
        );
        Assert.Contains("withdrawnCalibration", $"{result["warnings"]}");

        Assert.Contains("no calibration now", await _spam.TextAsync("calibration", "withdraw", "lab", older));
        Assert.Contains("has no calibration", await RefusalAsync("calibration", "withdraw", "lab", "nonsense"));
    }

    [Fact]
    public async Task A_deleted_device_comes_back_empty()
    {
        await ImportTwoAsync();
        Assert.Contains("Deleted lab", await _spam.TextAsync("device", "delete", "lab"));
        Assert.Contains("no device", await RefusalAsync("device", "delete", "lab"));
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        Assert.Empty((await _spam.JsonAsync("calibration", "list", "lab")).Items("calibrations"));
    }

    [Fact]
    public async Task A_file_with_one_date_in_the_future_stores_nothing()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        var file = _spam.File("days.csv", TwoDays.Replace("2025-01-08", "2205-01-08"));
        Assert.Contains("in the future", await RefusalAsync("calibration", "import", "lab", file));
        Assert.Empty((await _spam.JsonAsync("calibration", "list", "lab")).Items("calibrations"));
    }

    [Fact]
    public async Task The_server_applies_the_retention_in_its_environment()
    {
        var (newer, older) = await ImportTwoAsync();
        var (_, api, _) = await _spam.ServeAsync(start => start.Environment[HostRetention.CalibrationSetting] = "30");
        await Eventually.TrueAsync(async () =>
            (await api.SendAsync("GET", $"devices/lab/calibrations/{older}")).Status == 404
        );
        Assert.Equal(newer, (await api.GetAsync("devices/lab/calibrations/latest")).Text("id"));
    }

    private async Task<(string Newer, string Older)> ImportTwoAsync()
    {
        await _spam.TextAsync("device", "add", "lab", Workspace.Example("lab.json"));
        await _spam.TextAsync("calibration", "import", "lab", _spam.File("days.csv", TwoDays));
        var list = await _spam.JsonAsync("calibration", "list", "lab");
        return (list.Text("calibrations.0.id"), list.Text("calibrations.1.id"));
    }

    private async Task<string> RefusalAsync(params string[] args)
    {
        var (exit, _, error) = await _spam.RunAsync(args);
        Assert.Equal(2, exit);
        return error;
    }
}
