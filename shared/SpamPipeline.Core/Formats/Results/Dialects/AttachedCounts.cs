using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using SpamPipeline.Core.Measurements;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results.Dialects;

/// <summary>
/// Plain counts as Python sends them, which saves writing and parsing their JSON: one attachment has a key on each
/// line, and another the counts as doubles.
/// </summary>
internal sealed class AttachedCounts() : Dialect("counts", shape: null)
{
    public override bool Matches(JsonElement value, ResultDocument document) =>
        document.Format.Attachments.Count > 0 && value.Has("attachedKeys");

    public override IEnumerable<Func<Counts>> Circuits(JsonElement value, ResultDocument document) =>
        [() => Read(value, document)];

    private Counts Read(JsonElement value, ResultDocument document)
    {
        ReadOnlySpan<byte> Attached(string field) => document.Format.Attachment(value.Needed(field).GetInt32()).Span;
        var lines = Attached("attachedKeys");
        var counts = MemoryMarshal.Cast<byte, double>(Attached("attachedCounts"));
        Require.That(lines.Count((byte)'\n') == counts.Length - 1, "A key holds a line break. Keys hold only digits.");

        var keys = new KeyedCounts(document.Width, document.Format, capacity: counts.Length);
        char[] key = [];
        var next = 0;
        foreach (var place in lines.Split((byte)'\n'))
        {
            var line = lines[place];
            if (key.Length < line.Length)
                key = new char[line.Length];
            keys.Add(key.AsSpan(0, Encoding.UTF8.GetChars(line, key)), counts[next++]);
        }

        return keys.ToCounts().ReadFrom(new CountsOrigin(Name, keys.Order));
    }
}
