using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace SpamPipeline.Cli.Tests;

/// <summary>What an operator does.</summary>
public sealed partial class DashboardTests
{
    private const string ReadoutSweep = """{"protocols":["readout"]}""";

    [Fact]
    public async Task An_external_device_is_added_and_swept_from_an_empty_store_by_keyboard_on_a_phone()
    {
        const string FileName = "lab_2026-01-13T19_27_55Z.txt";
        async Task TypeAsync(string selector, string text)
        {
            await PressAsync(At(selector), "Control+A");
            await Page.Keyboard.InsertTextAsync(text);
        }

        // As Windows PowerShell saves it, which only the file's own bytes can tell the service.
        async Task ChooseFileAsync(string card, string text)
        {
            var chooser = await Page.RunAndWaitForFileChooserAsync(() =>
                PressAsync(At($"{card} [type=file]"), "Space")
            );
            byte[] bytes = [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)];
            await chooser.SetFilesAsync(
                new FilePayload
                {
                    Name = FileName,
                    MimeType = "text/plain",
                    Buffer = bytes,
                }
            );
        }

        await OpenAsync();
        await UsePhoneAsync();
        await TypeAsync("[name=device]", "lab");
        await PressAsync(Button("Add"));
        await ShowsAsync("#plans", "0 s of 3,600 s spent");

        await PressAsync(At("#new-sweep [value=readout]"), "Space");
        await PressAsync(At("#new-sweep [value=separate]"), "Space");
        await TypeAsync("#new-sweep [name=qubits]", "1 - 1");
        await PressAsync(Button("See the price"));
        var quote = await Api.PostAsync(
            "devices/lab/sweeps",
            """{"protocols":["readout"],"qubits":[1],"dryRun":true}"""
        );
        var price = FormattableString.Invariant($"{quote.Number("cost.seconds"):0.#} s");
        await ShowsAsync("#quote", $"Estimated price: {price}");
        await PressAsync(Button("Start the sweep"));
        await Expect(At("#new-sweep")).ToBeFocusedAsync();
        await ShowsAsync("#plans", $"{price} of 3,600 s spent");

        var download = await Page.RunAndWaitForDownloadAsync(() => PressAsync(Button("Download the circuits")));
        var circuits = JsonNode.Parse(await File.ReadAllTextAsync(await download.PathAsync()))!.Items("circuits");
        await AssertFitsAPhoneAsync();
        await ChooseFileAsync("#sweeps", JsonSerializer.Serialize(circuits.Select(WithOneReadIn16Wrong)));
        await PressAsync(Button("Send the counts"));
        await Expect(At("#sweeps .badge")).ToHaveTextAsync("completed");
        await Expect(At("#sweeps li")).ToBeFocusedAsync();
        await ShowsAsync("#qubits", "6.25%");

        await ChooseFileAsync("#calibrations", "qubit,spam0,spam1\r\n0,0.012,0.031\r\n");
        await PressAsync(At("#calibrations form").GetByRole(AriaRole.Button, new() { Name = "Import", Exact = true }));
        await ShowsAsync("#calibrations", $"Imported “{FileName}” as table · dated 13 Jan 2026, 19:27 UTC");
        await ShowsAsync("#qubit", "3.10%");
        await AssertFitsAPhoneAsync();
    }

    [Fact]
    public async Task Only_the_sweep_that_was_priced_starts_and_only_once_within_the_edited_budget()
    {
        await AddExternalAsync("lab", 1);
        await OpenAsync();
        await Page.GetByText("Edit the definition").ClickAsync();
        var definition = JsonNode.Parse(await At("[name=definition]").InputValueAsync())!;
        definition["budget"]!["secondsPerSweep"] = 8;
        definition["schedules"] = JsonNode.Parse("""[{"cron":"0 3 29 2 *","protocols":["repeat"]}]""");
        await At("[name=definition]").FillAsync(definition.ToJsonString());
        await Button("Save").ClickAsync();
        await Expect(At("#plans li")).ToContainTextAsync(new Regex(@"repeat\s*Due 29 Feb \d+, 03:00 UTC"));

        await At("#new-sweep [value=separate]").UncheckAsync();
        await At("#new-sweep [value=readout]").CheckAsync();
        await Button("See the price").ClickAsync();
        await ShowsAsync("#quote .warning", "over the 8 s that the budget allows now. It would fit with shots at");
        await Expect(Button("Start the sweep")).ToBeDisabledAsync();
        await At("#new-sweep [name=shots]").FillAsync("1024");
        await Expect(At("#quote")).ToBeEmptyAsync();

        await Button("See the price").ClickAsync();
        await Expect(Button("Start the sweep")).ToBeEnabledAsync();
        var slow = await HoldAsync("**/lab/sweeps");
        await PressAsync(Button("Start the sweep"));
        await Expect(Button("Start the sweep")).ToHaveAttributeAsync("aria-busy", "true");
        await Page.Keyboard.PressAsync("Enter");
        slow.SetResult(null);
        await Expect(At("#quote")).ToBeEmptyAsync();
        var sweep = Assert.Single((await Api.GetAsync("devices/lab/sweeps")).Items("sweeps"));
        Assert.Equal(1024, sweep.Number("shots"));
    }

    [Fact]
    public async Task A_start_whose_reply_is_lost_shows_its_sweep_and_cannot_be_repeated()
    {
        await AddExternalAsync("lab", 1);
        await OpenAsync();
        await At("#new-sweep [value=separate]").UncheckAsync();
        await At("#new-sweep [value=readout]").CheckAsync();
        await Button("See the price").ClickAsync();
        await Expect(Button("Start the sweep")).ToBeEnabledAsync();
        await Page.RouteAsync("**/lab/sweeps", async route =>
        {
            await Api.PostAsync("devices/lab/sweeps", route.Request.PostData!);
            await route.AbortAsync();
        });

        await Button("Start the sweep").ClickAsync();

        await ShowsAsync("#notices", "Look for it among the sweeps");
        await Expect(At("#sweeps li")).ToHaveCountAsync(1);
        await Expect(Button("Start the sweep")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task An_old_unfinished_sweep_is_listed_and_a_refusal_outlasts_polling_until_it_is_dismissed()
    {
        await AddExternalAsync("lab", 1);
        var id = await SweepAsync(ReadoutSweep, "waiting");
        for (var newer = 0; newer < 6; newer++)
        {
            await Api.PostAsync(
                $"sweeps/{(await Api.PostAsync("devices/lab/sweeps", ReadoutSweep)).Text("id")}/cancel"
            );
        }

        await OpenAsync();
        var row = At("#sweeps li").Filter(new() { HasText = id });
        await Expect(row.Locator(".badge")).ToHaveTextAsync("waiting");

        await PressAsync(Button("Delete device"));
        var refusal = await Api.RefusedAsync(409, "DELETE", "devices/lab");
        await ShowsAsync("#notices", refusal);
        await ImportAsync(1, Qubit(0, 0.01, 0.02));
        await ShowsAsync("#about", "1 Jan 2026");
        await Expect(At("#notices").GetByText(refusal)).ToBeInViewportAsync();
        await Button("Dismiss").PressAsync("Enter");
        await Expect(At("#notices")).ToBeEmptyAsync();
        await Expect(Button("Delete device")).ToBeFocusedAsync();

        var resumed = await Page.RunAndWaitForResponseAsync(() => Button("Resume").ClickAsync(), $"**/{id}/resume");
        Assert.Equal(202, resumed.Status);
        await Button("Cancel").ClickAsync();
        await Expect(Button("Cancel")).ToHaveCountAsync(0);
        Assert.Equal("cancelled", (await Api.GetAsync($"sweeps/{id}")).Text("status"));
        await Button("Delete device").ClickAsync();
        await ShowsAsync("main", "No devices yet");
        await Expect(At("#unknown")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_calibration_is_withdrawn_only_once_that_is_confirmed()
    {
        await AddExternalAsync("lab", 1);
        await ImportAsync(1, Qubit(0, 0.01, 0.02));
        await ImportAsync(2, Qubit(0, 0.03, 0.02));
        await OpenAsync();
        var newest = At("#calibrations li button").First;

        Agrees = false;
        await newest.ClickAsync();
        Agrees = true;
        await newest.PressAsync("Enter");

        await Expect(At("#calibrations li button")).ToHaveTextAsync(["Withdrawn", "Withdraw"]);
        await Expect(newest).ToBeFocusedAsync();
        await ShowsAsync("#qubit", "0→11.00%");
        Assert.Single(Requests, request => request.Method == "POST");
    }

    [Fact]
    public async Task A_slow_or_failed_reply_leaves_nothing_of_one_qubit_or_device_under_the_name_of_another()
    {
        await AddExternalAsync("lab", 2);
        await AddExternalAsync("other", 1);
        await ImportAsync(1, $"{Qubit(0, 0.0123, 0.02)},{Qubit(1, 0.0456, 0.02)}");
        await OpenAsync("#device=gone");
        await ShowsAsync("#unknown", "There is no device “gone”.");
        await Expect(At("#board")).ToHaveCountAsync(0);
        await At("#device").SelectOptionAsync("lab");
        await ShowsAsync("#qubit .chart", "1.23%");
        await MitigateAsync("""{"0":9,"1":1}""", "0");
        await Expect(At("#outcomes")).ToBeVisibleAsync();

        var history = await HoldAsync("**/qubits/1/history?*");
        await At("#graph [data-qubit='1']").ClickAsync();
        await ShowsAsync("#qubit", "Loading its history…");
        await Expect(At("#qubit .chart, #qubit .downloads button")).ToHaveCountAsync(0);
        history.SetResult(503);
        await ShowsAsync("#qubit .problem", "Could not load its history. It broke.");
        await Page.UnrouteAsync("**/qubits/1/history?*");
        await ShowsAsync("#qubit .chart", "4.56%");

        var other = await HoldAsync("**/devices/other/**");
        await At("#device").SelectOptionAsync("other");
        await ShowsAsync("#name", "other");
        await Expect(At("#graph, #qubits, #calibrations li, #outcomes")).ToHaveCountAsync(0);
        other.SetResult(500);
        await ShowsAsync("#board", "Could not load the calibrations. It broke.");
        await Expect(At("#graph, #qubits, #calibrations li, #outcomes")).ToHaveCountAsync(0);
        await Button("Delete device").ClickAsync();
        await ShowsAsync("#name", "lab");
        await Api.RefusedAsync(404, "GET", "devices/other");
    }

    /// <summary>The counts of a readout circuit of one qubit, whose X gates are perfect.</summary>
    private static Dictionary<string, int> WithOneReadIn16Wrong(JsonNode circuit)
    {
        var ideal = circuit.Text("qasm").Split('\n').Count(line => line.StartsWith("x ", StringComparison.Ordinal)) % 2;
        var wrong = (int)circuit.Number("shots") / 16;
        return new() { [$"{ideal}"] = 15 * wrong, [$"{1 - ideal}"] = wrong };
    }
}
