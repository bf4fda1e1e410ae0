using System.Text.Json;
using SpamPipeline.Core.Formats.Results;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Protocols.Crosstalk;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>A run as a file holds it.</summary>
internal sealed record RunEntry(string Prepared, JsonElement Counts, long? Shots = null);

/// <summary>Counts by prepared basis state, with the qubit behind each bit.</summary>
internal sealed record PreparedStates(IReadOnlyList<int> Qubits, IReadOnlyList<PreparedRun> Runs)
{
    private const double ProbabilitySumTolerance = 5e-3;

    /// <summary>The optional fields beside the runs.</summary>
    public static readonly string[] Fields = [.. BitLayout.Fields, "shots", "radix"];

    public static PreparedStates Read(JsonElement root, IReadOnlyList<RunEntry> entries, ReadingNotes notes)
    {
        Require.That(
            entries.Count is >= 1 and <= Limits.BatchCircuits,
            $"There are {entries.Count} runs; give 1 to {Limits.BatchCircuits:N0}."
        );
        var format = new CountsFormat
        {
            BitOrder = BitLayout.StatedOrder(root, notes),
            Radix = Json.Choice<Radix>(Typed.Text(root, "radix"), "radix"),
            Shots = root.Whole<long>("shots"),
        };
        var width = State(entries[0].Prepared, format).Width;
        var qubits = BitLayout.Qubits(root, width, notes);
        var runs = entries
            .Select(entry =>
                Require.Within($"The prepared state {Require.Quote(entry.Prepared)}", () =>
                    Run(entry, width, format, notes.Shots)
                )
            )
            .ToList();
        runs.ForEach(run => Twirls.RefuseMasks(run.Counts));
        notes.Warnings.AddRange(runs.SelectMany(run => InputWarnings.Of(run.Counts)).Distinct());
        return new PreparedStates(qubits, runs);
    }

    public static bool IsState(string text) =>
        text.Any(char.IsAsciiDigit) && text.All(c => c is '0' or '1' || KeyStyle.IsSeparator(c));

    private static Outcomes State(string text, CountsFormat format)
    {
        Require.That(IsState(text), $"prepared is {Require.Quote(text)}; write a string of 0 and 1, as in \"01\".");
        return Counts.From([KeyValuePair.Create(text, 1)], format.BitOrder ?? BitOrder.Right).Outcomes;
    }

    private static PreparedRun Run(RunEntry entry, int width, CountsFormat format, long? callersShots)
    {
        var state = State(entry.Prepared, format);
        Require.That(state.Width == width, $"it has {state.Width} bits, but the first has {width}.");
        var shots = entry.Shots ?? format.Shots;
        if (AreProbabilities(entry.Counts))
        {
            shots ??= callersShots;
            Require.That(
                shots is not null,
                "it has probabilities, not counts. Add each state's shots at the top of the file, as in \"shots\":1000."
            );
        }

        return new PreparedRun(state.Packed, CountsReader.Read(entry.Counts, width, format with { Shots = shots }));
    }

    private static bool AreProbabilities(JsonElement counts)
    {
        if (counts.ValueKind != JsonValueKind.Object)
            return false;
        var sum = counts.EnumerateObject().Sum(outcome => CountsObject.Number(outcome.Value) ?? double.NaN);
        return Math.Abs(sum - 1) < ProbabilitySumTolerance;
    }
}
