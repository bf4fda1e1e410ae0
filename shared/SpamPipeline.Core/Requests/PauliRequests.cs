using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Formats.Results.Plain;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Protocols.Pauli;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Requests;

internal sealed record DepthRequest(int Depth, CountsSource? Counts = null, long? Shots = null);

/// <summary>What a Pauli fit takes besides its decays.</summary>
internal abstract record PauliFitSettings : CountsFormat
{
    /// <summary>The depth of each row or circuit of a table that does not give them.</summary>
    public IReadOnlyList<int>? Depths { get; init; }

    /// <summary>The number of bits, for keys that are numbers.</summary>
    public int? Width { get; init; }

    /// <summary>
    /// Pairs of bits whose errors may depend on each other directly. With them the fit is a Gibbs field, whose
    /// correlations can differ by 0.02 or more from a whole fit's, because projecting 2ⁿ noisy rates moves them.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>>? Couplings { get; init; }

    /// <summary>
    /// Resamples for the intervals. With fewer than four circuits at a depth it resamples shots, and misses the scatter
    /// between circuits.
    /// </summary>
    public int Bootstrap { get; init; }

    public long Seed { get; init; }

    /// <summary>Depths at which to predict the distribution, each with any counts to compare.</summary>
    public IReadOnlyList<DepthRequest> Predict { get; init; } = [];

    /// <summary>Reads a request, its list of decays alone, or a table.</summary>
    public static PauliFitSettings Parse(ReadOnlyMemory<byte> file)
    {
        file = PackedFile.Unpack(file);
        if (!Json.Resembles(file))
            return new PauliTableRequest { Decays = TextInput.ToText(file) };
        var body = LongLists.Sketch(file);
        if (body.ValueKind == JsonValueKind.Array)
            return new PauliFitRequest { Decays = Json.Read<DepthRequest[]>(file) };
        var holdsTable = body.Field("decays") is { ValueKind: JsonValueKind.String };
        return holdsTable ? Json.Read<PauliTableRequest>(file) : Json.Read<PauliFitRequest>(file);
    }

    public PauliFitResult Run()
    {
        var decays = ReadDecays();
        var options = new PauliFitOptions
        {
            Couplings = Couplings,
            Bootstrap = Bootstrap,
            Seed = Seed,
            Predict = Read(Predict),
        };
        var fit = PauliFit.Fit(decays, options);
        var doubts = decays
            .Concat(options.Predict)
            .SelectMany(row => row.Counts is null ? [] : InputWarnings.Of(row.Counts));
        return fit with
        {
            Input = InputSummary.Of([.. decays.Select(row => row.Counts!)], qubits: null),
            Warnings = [.. doubts.Distinct(), .. fit.Warnings],
        };
    }

    protected abstract DepthCounts[] ReadDecays();

    protected DepthCounts[] Read(IReadOnlyList<DepthRequest> rows)
    {
        Require.NoNulls(rows, "A list of depths");
        return [.. rows.Select(row => new DepthCounts(row.Depth, CountsOf(row)))];
    }

    private Counts? CountsOf(DepthRequest row)
    {
        if (row.Counts is not { } counts)
            return null;
        var format = this with { Shots = row.Shots ?? Shots };
        return Require.Within($"Depth {row.Depth}", () => counts.Read(Width, format));
    }
}

/// <summary>The body of POST /pauli/fit.</summary>
internal sealed record PauliFitRequest : PauliFitSettings
{
    /// <summary>The counts of error patterns at each depth, or the text of a table of them.</summary>
    public required IReadOnlyList<DepthRequest> Decays { get; init; }

    protected override DepthCounts[] ReadDecays()
    {
        Require.That(Depths is null, "Each entry of decays has its own depth; leave depths out.");
        return Read(Decays);
    }
}

/// <summary>The body of POST /pauli/fit when its decays are the text of a table.</summary>
internal sealed record PauliTableRequest : PauliFitSettings
{
    public required string Decays { get; init; }

    protected override DepthCounts[] ReadDecays()
    {
        var file = new TextFile(TextInput.ToUtf8(Encoding.UTF8.GetBytes(Decays)), Width, this);
        var circuits = DecayTable.Read(file, Depths);
        circuits.ForEach(circuit => circuit.Counts.CheckWidth(Width ?? circuit.Counts.Width));
        return [.. circuits.Select(circuit => new DepthCounts(circuit.Depth, circuit.Counts))];
    }
}

/// <summary>The body of POST /pauli/predict.</summary>
internal sealed record PauliPredictRequest : CountsFormat
{
    public required string Device { get; init; }

    [Most(RequestQubits.MostEntries)]
    public required RequestQubits Qubits { get; init; }

    public required int Depth { get; init; }

    /// <summary>The ideal outcome, written like a key; all zeros if absent.</summary>
    public string? Input { get; init; }

    public PauliSpam? Spam { get; init; }

    public CountsSource? Counts { get; init; }

    /// <summary>The calibration to use; by default the latest, or with at the last measured by then.</summary>
    public string? CalibrationId { get; init; }

    /// <summary>When the counts were taken; by default now.</summary>
    public DateTimeOffset? At { get; init; }

    public PauliPrediction Run(Mitigator mitigator, CountsContext context)
    {
        var bitOrder = BitOrder ?? Core.BitOrder.Right;
        var given = Qubits.OfOne(Circuit);
        var input = PackedInput(bitOrder, given.Qubits.Count);
        var mapped = Counts is null ? null : MappedCounts.Read(width => Counts.Read(width, this), given);
        var counts = mapped?.Counts;
        var qubits = mapped?.Qubits ?? given;
        var atDepth = new DepthCounts(Depth, counts is null ? null : qubits.Keep(counts));
        var spam = Spam ?? PauliSpam.Averaged;
        var prediction = mitigator.Predict(qubits.Qubits, atDepth, input, spam, bitOrder, context.Occasion);
        var ofInput = counts is null ? [] : InputWarnings.Of(counts, qubits);
        return prediction with
        {
            Input = counts is null ? null : InputSummary.Of([counts], qubits),
            Warnings = context.WithAlerts(ofInput.Concat(prediction.Warnings), qubits.Qubits),
        };
    }

    /// <summary>
    /// The input is read as the key of a single shot, so that it may be written in any way that a key may.
    /// </summary>
    private int PackedInput(BitOrder bitOrder, int width)
    {
        if (Input is null)
            return 0;
        var oneShot = Require.Within("input", () => Core.Counts.From([KeyValuePair.Create(Input, 1)], bitOrder));
        oneShot.CheckWidth(width);
        return (int)oneShot.Outcomes.Packed[0];
    }
}
