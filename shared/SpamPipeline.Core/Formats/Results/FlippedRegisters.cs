using SpamPipeline.Core.Measurements;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>A register as it was read, and the flips that were applied before, if it was twirled.</summary>
internal sealed record FlippedRegister(string Name, RegisterShots Shots, RegisterShots? Flips);

/// <summary>
/// Undoes the flips that IBM's executor returns beside twirled shots. The first axis runs over the masks, and any
/// further ones over parameter sets.
/// </summary>
internal sealed class FlippedRegisters(IReadOnlyList<FlippedRegister> registers, string dialect, CountsFormat format)
{
    public const string Prefix = "measurement_flips.";

    private static readonly Warning AssumedAxis = InputWarnings.Ambiguous(
        "The twirled shots have several axes, and the document does not say which runs over the masks. The first was "
            + "taken, and the others as parameter sets. If that is wrong, give each circuit's masks in twirls."
    );

    private IReadOnlyList<int> Axes => registers[0].Shots.Axes;

    private int Masks => Axes.Count > 0 ? Axes[0] : 1;

    private int ParameterSets => registers[0].Shots.ParameterSets / Masks;

    public IEnumerable<Func<Counts>> Circuits()
    {
        foreach (var (name, shots, flips) in registers)
        {
            Require.That(
                shots.Axes.SequenceEqual(Axes) && (flips ?? shots).Axes.SequenceEqual(Axes),
                $"{Require.Quote(name)}, its flips and the other registers must agree in their leading axes."
            );
        }

        var circuits = Enumerable.Range(0, ParameterSets).Select(Func<Counts> (set) => () => Read(set));
        return ParameterSets > 1 ? circuits.Warned([AssumedAxis]) : circuits;
    }

    private static ShotTable Undone(FlippedRegister register, int index)
    {
        var shots = register.Shots.Decode(index);
        if (register.Flips?.Decode(index) is not { } flips)
            return shots;
        Require.That(
            flips.Width == shots.Width && (flips.Shots == 1 || flips.Shots == shots.Shots),
            $"{Require.Quote(Prefix + register.Name)} must have a flip for each bit, for all the shots or for each."
        );
        var shared = flips.Shots == 1 ? flips.Read(0).ToArray() : null;
        var outcome = new ulong[Bits.Words(shots.Width)];
        return shots with { Read = ReadUndone };

        ReadOnlySpan<ulong> ReadUndone(int shot)
        {
            shots.Read(shot).CopyTo(outcome);
            var mask = shared is null ? flips.Read(shot) : shared;
            for (var word = 0; word < outcome.Length; word++)
                outcome[word] ^= mask[word];
            return outcome;
        }
    }

    /// <summary>The flips of all the registers side by side; null if they change from shot to shot.</summary>
    private ulong[]? MaskAt(int index, int width)
    {
        var mask = new ulong[Bits.Words(width)];
        var position = 0;
        foreach (var (_, shots, flips) in registers)
        {
            var table = (flips ?? shots).Decode(index);
            if (flips is not null)
            {
                var distinct = ShotTable.Count([table]);
                if (distinct.Count > 1)
                    return null;
                Bits.Place(distinct[0], mask, position);
            }

            position += table.Width;
        }

        return mask;
    }

    private Counts Read(int set)
    {
        var twirls = new List<Twirl>();
        var areMasksKnown = true;
        Counts? part = null;
        foreach (var index in Enumerable.Range(0, Masks).Select(mask => mask * ParameterSets + set))
        {
            List<ShotTable> tables = [.. registers.Select(register => Undone(register, index))];
            part = ShotTable.Join(tables, dialect, format with { Shots = null });
            var mask = MaskAt(index, part.Width);
            areMasksKnown &= mask is not null;
            twirls.Add(new Twirl(mask ?? [], part.Outcomes));
        }

        var pooled = Twirls.Pool(twirls, part!.Style, format.Shots).ReadFrom(part.Origin!);
        var oneForEachShot = Twirls.OfUnknownMasks with { Randomizations = (int)pooled.Shots };
        return areMasksKnown ? pooled : pooled.With(oneForEachShot);
    }
}
