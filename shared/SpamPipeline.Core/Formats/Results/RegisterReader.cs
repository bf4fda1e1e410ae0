using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Results;

/// <summary>Recognizes the form in which each register of one document holds its shots.</summary>
internal sealed class RegisterReader(CountsFormat format)
{
    private readonly PackedShots _packed = new();

    public RegisterShots Open(JsonElement register, int? width)
    {
        register = register.Field("__value__") ?? register;
        if (register.ValueKind == JsonValueKind.Array)
            return new RegisterShots(ParameterSets: 1, _ => ShotTable.FromList(register, width, format));
        if (register.Field("samples") is { } samples)
            return FromSamples(register, samples, width);
        if (register.Field("array") is not null)
            return _packed.BitArray(register);
        if (register.Field("packed_digits") is not null)
            return PackedShots.Cirq(register);
        if (register.Field("dtype") is not null)
            return _packed.Tensor(register);
        throw new InvalidInputException(
            "The document is no known form of counts. Give an object such as {\"00\":480,\"11\":520}."
        );
    }

    private static RegisterShots FromSamples(JsonElement register, JsonElement samples, int? width)
    {
        var sets = SampleSets(samples).ToList();
        return new RegisterShots(sets.Count, Decode);

        ShotTable Decode(int set) =>
            ShotTable.FromList(sets[set], register.Whole<int>("num_bits") ?? width, new CountsFormat());
    }

    /// <summary>Flattens the parameter axes. An inner list of numbers is one shot's bits, and so no axis.</summary>
    private static IEnumerable<JsonElement> SampleSets(JsonElement samples)
    {
        var hasParameterAxis =
            samples.GetArrayLength() > 0 && samples[0].First() is { ValueKind: not JsonValueKind.Number };
        return hasParameterAxis ? samples.EnumerateArray().SelectMany(SampleSets) : [samples];
    }
}
