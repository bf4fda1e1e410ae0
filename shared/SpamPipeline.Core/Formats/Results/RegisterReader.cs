using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Reads shots by register, in whichever form each register holds them.</summary>
/// <param name="dialect">The name of the document's dialect.</param>
/// <param name="document">The document.</param>
internal sealed class RegisterReader(string dialect, ResultDocument document)
{
    /// <summary>The order of listed shots, if the document fixes it.</summary>
    public BitOrder? ListOrder { get; init; }

    /// <summary>Whether a value has the shape of one register's shots.</summary>
    public static bool IsRegister(JsonElement value, CountsFormat format)
    {
        if (RuntimeEncoding.IsPackedArray(value))
            return true;
        var register = value.Decoded();
        if (!register.IsList())
            return IsSampled(register) || register.Has("packed_digits") || IsTensor(register);
        if (register.First() is not { } shot)
            return true;
        return shot.AsText() is { } key ? CountsObject.ResemblesKey(key, format) : !shot.IsObject();
    }

    /// <summary>Whether a value is a register as IBM's sampler writes it, plain or packed.</summary>
    public static bool IsSampled(JsonElement register) =>
        register.HasList("samples") || (register.Has("array") && register.Has("num_bits"));

    /// <summary>Only a document that lists its registers in order says which holds bit 0.</summary>
    public IEnumerable<Func<Counts>> Circuits(JsonElement registers, string[] names, bool ordered)
    {
        Require.NoNulls(names, "field_names");
        var flips = names.Intersect(names.Select(name => FlippedRegisters.Prefix + name)).ToHashSet();
        var chosen = RegisterChoice.Choose([.. names.Where(name => !flips.Contains(name))], ordered, document.Format);
        Require.That(
            !chosen.Any(name => name.StartsWith(FlippedRegisters.Prefix, StringComparison.Ordinal)),
            "The document holds the flips of a register without the register. Give both."
        );
        if (!chosen.Any(name => flips.Contains(FlippedRegisters.Prefix + name)))
            return Circuits(registers, chosen);
        return new FlippedRegisters([.. chosen.Select(WithFlips)], dialect, document.Format).Circuits();

        FlippedRegister WithFlips(string name)
        {
            var flipsName = FlippedRegisters.Prefix + name;
            return new FlippedRegister(name, OpenField(name), flips.Contains(flipsName) ? OpenField(flipsName) : null);
        }

        RegisterShots OpenField(string name) => Open(name, registers.Needed(name), width: null);
    }

    /// <summary>Every field of the object is a register, and their order is not known.</summary>
    public IEnumerable<Func<Counts>> Circuits(JsonElement registers) =>
        Circuits(registers, [.. registers.EnumerateObject().Select(register => register.Name)], ordered: false);

    /// <summary>These registers, the first holding bit 0.</summary>
    public IEnumerable<Func<Counts>> Circuits(JsonElement registers, IReadOnlyList<string> chosen)
    {
        var width = chosen.Count == 1 ? document.Width : null;
        return ByParameterSet([.. chosen.Select(name => Open(name, registers.Needed(name), width))]);
    }

    public IEnumerable<Func<Counts>> CircuitsOfOne(JsonElement register) =>
        ByParameterSet([Open("samples", register, document.Width)]);

    private static bool IsTensor(JsonElement register) => register.Has("dtype") && register.Has("data");

    /// <summary>Flattens the parameter axes. An inner list of bits is one shot, and so no axis.</summary>
    private static IEnumerable<JsonElement> SampleSets(JsonElement samples)
    {
        var inner = samples.First()?.First();
        var hasParameterAxis = inner is { ValueKind: not JsonValueKind.Number } && !inner.Value.IsBoolean();
        return hasParameterAxis ? samples.EnumerateArray().SelectMany(SampleSets) : [samples];
    }

    private RegisterShots Open(string name, JsonElement register, int? width)
    {
        if (RuntimeEncoding.IsPackedArray(register))
            return document.Packed.Rows(register, ListOrder ?? document.Format.BitOrder);
        register = register.Decoded();
        if (register.IsList())
        {
            var format = ListOrder is null ? document.Format : new CountsFormat { BitOrder = ListOrder };
            return new RegisterShots(ParameterSets: 1, _ => document.Shots(register, width, format));
        }

        if (register.Field("samples") is { } samples)
            return FromSamples(register, samples, width);
        if (register.Has("array"))
            return document.Packed.BitArray(register);
        if (register.Has("packed_digits"))
            return PackedShots.Cirq(register);
        Require.That(
            IsTensor(register),
            $"{Require.Quote(name)} holds no shots of 0 and 1 in a known form, and only those can be mitigated."
        );
        return document.Packed.Tensor(register);
    }

    /// <summary>IBM's samples fix their order. They show themselves by num_bits, or by being hexadecimal.</summary>
    private RegisterShots FromSamples(JsonElement register, JsonElement samples, int? width)
    {
        var sets = SampleSets(samples).ToList();
        var bits = register.Whole<int>("num_bits");
        return new RegisterShots(sets.Count, Decode);

        ShotTable Decode(int set)
        {
            var first = sets[set].First();
            var areBooleans = first?.First()?.IsBoolean() == true;
            var areIbms = !areBooleans && (bits is not null || first?.AsText() is ['0', 'x', ..]);
            return document.Shots(sets[set], bits ?? width, areIbms ? new CountsFormat() : document.Format);
        }
    }

    private IEnumerable<Func<Counts>> ByParameterSet(IReadOnlyList<RegisterShots> registers)
    {
        var sets = registers[0].ParameterSets;
        Require.That(
            registers.All(register => register.ParameterSets == sets),
            "The document's registers differ in their number of parameter sets."
        );
        return Enumerable.Range(0, sets).Select(ReaderOf);

        Func<Counts> ReaderOf(int set) =>
            () => ShotTable.Join([.. registers.Select(register => register.Decode(set))], dialect, document.Format);
    }
}
