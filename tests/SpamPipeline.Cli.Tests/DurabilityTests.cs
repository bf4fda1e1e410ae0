using System.Text.Json.Nodes;

namespace SpamPipeline.Cli.Tests;

public sealed class DurabilityTests : IDisposable
{
    private readonly Workspace _spam = new();

    public void Dispose() => _spam.Dispose();

    [Fact]
    [Slow("strains a real server")]
    public async Task Fifty_clients_during_sweeps_get_answers_from_one_whole_calibration_each()
    {
        var (_, api, _) = await _spam.ServeAsync();
        await api.PutAsync("devices/lab", new { preset = "yu-wei-7" });
        async Task SweepAsync(int seed) =>
            await api.WaitAsync(
                (await api.PostAsync("devices/lab/sweeps", new { seed, shots = 2048 })).Text("id"),
                "completed"
            );
        await SweepAsync(0);

        // Qubits 0 and 6 are fitted in different groups, so a half-published calibration would show.
        var sweeps = Task.CompletedTask;
        async Task<List<JsonNode>> ClientAsync()
        {
            var replies = new List<JsonNode>();
            for (var last = false; !last; await Task.Delay(20))
            {
                last = sweeps.IsCompleted;
                replies.Add(
                    await api.PostAsync(
                        "mitigate",
                        """
                        {"device":"lab","qubits":[0,6],"counts":{"00":450,"01":30,"10":40,"11":480},
                         "observables":["ZZ"],"method":"combined"}
                        """
                    )
                );
            }

            return replies;
        }

        sweeps = Task.WhenAll(Enumerable.Range(1, 3).Select(SweepAsync));
        var byCalibration = (await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => ClientAsync())))
            .SelectMany(replies => replies)
            .GroupBy(reply => reply.Text("calibration.id"))
            .ToList();
        await sweeps;
        Assert.True(byCalibration.Count > 1);
        foreach (var replies in byCalibration)
        {
            var calibration = await api.GetAsync($"devices/lab/calibrations/{replies.Key}");
            (double, double) Errors(int qubit) =>
                (calibration.Number($"qubits.{qubit}.spam0.value"), calibration.Number($"qubits.{qubit}.spam1.value"));
            Assert.All(replies, reply =>
                Assert.Equal(
                    Independent.Zz([450, 30, 40, 480], Errors(0), Errors(6)),
                    reply.Number("expectations.0.value"),
                    1e-9
                )
            );
        }
    }

    [Fact]
    [Slow("strains a real server")]
    public async Task A_full_disk_refuses_clearly_and_keeps_all_that_was_acknowledged()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The full disk is a POSIX limit on file size.");
        await _spam.TextAsync("device", "add", "lab", "--preset", "heavy-hex-156");
        var (process, api, _) = await _spam.ServeAsync(start =>
        {
            // The runtime's W^X mapping is a large file, which the limit would refuse.
            start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
            foreach (var argument in new[] { start.FileName, "sh", "trap '' XFSZ; ulimit -f 1000; exec \"$@\"", "-c" })
                start.ArgumentList.Insert(0, argument);
            start.FileName = "sh";
        });
        var sweep = (await api.PostAsync("devices/lab/sweeps", new { seed = 1 })).Text("id");
        var added = new List<string>();
        (int Status, string Body) reply;
        while (
            (reply = await api.SendAsync("PUT", $"devices/d{added.Count}", new { qubitCount = 1 })).Status == 200
            && added.Count < 10_000
        )
        {
            added.Add($"d{added.Count}");
        }

        Assert.Equal(507, reply.Status);
        Assert.Contains("disk is full", reply.Body);
        Assert.NotEqual("completed", (await api.GetAsync($"sweeps/{sweep}")).Text("status"));
        process.Kill();
        await process.WaitForExitAsync();
        (_, api, _) = await _spam.ServeAsync();
        Assert.Equal(
            added.Append("lab").Order(),
            (await api.GetAsync("devices?limit=1000")).Items("devices").Select(device => device.Text("name")).Order()
        );
        await api.WaitAsync(sweep, "completed");
    }

    [Fact]
    public async Task A_server_stopped_by_a_signal_exits_cleanly_and_its_sweep_finishes_later()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The signal is sent with kill.");
        var (process, api, _) = await _spam.ServeAsync();
        await api.PutAsync("devices/lab", new { preset = "heavy-hex-156" });
        var sweep = (await api.PostAsync("devices/lab/sweeps")).Text("id");

        // A background job inherits an ignored SIGINT, so this sends SIGTERM, which has the same handlers.
        await Programs.RunAsync("sh", _spam.Folder, "-c", $"kill -TERM {process.Id}");
        await process.WaitForExitAsync();
        Assert.Equal(0, process.ExitCode);
        Assert.Equal("completed", (await _spam.JsonAsync("sweep", "resume", sweep)).Text("status"));
    }
}
