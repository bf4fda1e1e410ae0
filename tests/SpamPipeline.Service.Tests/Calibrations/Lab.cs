using System.Text.Json.Nodes;

namespace SpamPipeline.Service.Tests;

/// <summary>Three qubits in a line, whose measurements a test dates in hours before the clock's start.</summary>
internal sealed class Lab : IDisposable
{
    public const string Calibrations = "devices/lab/calibrations";

    private const double Shots = 1e6;

    private readonly DateTimeOffset _start;

    private Lab() => _start = Pipeline.Clock.GetUtcNow();

    public Pipeline Pipeline { get; } = new();

    public ApiClient Api => Pipeline.Api;

    public static async Task<Lab> OpenAsync()
    {
        var lab = new Lab();
        await lab.Api.PutAsync("devices/lab", $$"""{{{Pipeline.Line}},"backend":"external"}""");
        return lab;
    }

    public void Dispose() => Pipeline.Dispose();

    public string Ago(int hours) => $"{_start.AddHours(-hours).UtcDateTime:s}Z";

    public Task<JsonNode> LatestAsync() => Pipeline.LatestAsync();

    public async Task<JsonNode[]> EntriesAsync() => (await Api.GetAsync(Calibrations)).Items("calibrations");

    public Task<JsonNode> ImportAsync(int hoursAgo, int qubit, double spam, double? preparation = null)
    {
        var values = new JsonObject
        {
            ["qubit"] = qubit,
            ["spam0"] = spam,
            ["spam1"] = spam,
        };
        if (preparation is not null)
            values["preparation"] = preparation;
        return Api.PostAsync(Calibrations, new { measuredAt = Ago(hoursAgo), qubits = new[] { values } });
    }

    /// <summary>Mitigates Z from the counts of a qubit that was asked for 0 and has this error.</summary>
    public Task<JsonNode> MitigateAsync(int qubit, double error, string choice = "")
    {
        var ones = Math.Round(error * Shots);
        var counts = $$"""{"0":{{Shots - ones}},"1":{{ones}}}""";
        return Api.PostAsync(
            "mitigate",
            $$"""{{{choice}}"device":"lab","qubits":[{{qubit}}],"observables":["Z"],"counts":{{counts}}}"""
        );
    }

    /// <summary>Runs a sweep whose counts have no shot noise, and sends them in shuffled parts.</summary>
    public async Task<string> SweepAsync(int hoursAgo, object settings, Func<Reading, double> error)
    {
        var id = (await Pipeline.SweepAsync(settings)).Text("id");
        var circuits = (await Api.GetAsync($"sweeps/{id}/circuits")).Items("circuits");
        var programs = circuits.Select(circuit => new QasmProgram(circuit.Text("qasm"))).ToList();
        int ReadoutsBefore(int place) => programs.Take(place).Count(program => !HasPairGate(program));
        var counts = programs.Select((program, place) => Counts(program, ReadoutsBefore(place), error));
        var results = circuits.Zip(counts, (circuit, counts) => new { id = circuit.Text("id"), counts }).ToArray();
        new Random(hoursAgo).Shuffle(results);
        foreach (var part in results.Chunk(7))
            await Api.PostAsync($"sweeps/{id}/results", new { results = part, measuredAt = Ago(hoursAgo) });
        await Pipeline.DrainAsync();
        return id;
    }

    private static bool HasPairGate(QasmProgram program) => program.Gates.Any(gate => gate.Qubits.Length == 2);

    private static Dictionary<string, double> Counts(QasmProgram program, int place, Func<Reading, double> error)
    {
        var ideal = program.Sample(1, _ => (0, 0, 0), new Random(0))[0];
        var qubits = Enumerable.Reverse(program.Measured).ToList();
        var states = qubits.Zip(ideal).ToDictionary(each => each.First, each => each.Second - '0');
        var errors = qubits.Select(qubit => error(new Reading(qubit, states, place, HasPairGate(program)))).ToList();
        double Chance(string key) =>
            errors.Select((rate, bit) => key[bit] == ideal[bit] ? 1 - rate : rate).Aggregate((a, b) => a * b);
        return Enumerable
            .Range(0, 1 << ideal.Length)
            .Select(outcome => Convert.ToString(outcome, 2).PadLeft(ideal.Length, '0'))
            .ToDictionary(key => key, key => Math.Round(Shots * Chance(key)));
    }

    /// <summary>One qubit's measurement in a circuit. Its place counts the readout circuits that ran before.</summary>
    public sealed record Reading(int Qubit, Dictionary<int, int> States, int Place, bool AfterGate);
}
