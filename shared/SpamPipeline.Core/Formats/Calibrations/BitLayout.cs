using System.Text.Json;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Core.Formats.Calibrations;

/// <summary>The fields that say which qubit each bit of a key or of a matrix's index stands for.</summary>
internal static class BitLayout
{
    /// <summary>The optional fields that counts by prepared state and a joint matrix share.</summary>
    public static readonly string[] Fields = ["qubits", "bitOrder", "measuredAt"];

    /// <summary>The order that the file or the caller states. If both do, they must agree.</summary>
    public static BitOrder? StatedOrder(JsonElement root, ReadingNotes notes)
    {
        if (Json.Choice<BitOrder>(Typed.Text(root, "bitOrder"), "bitOrder") is not { } own)
            return notes.GivenOrder;
        Require.That(
            own == (notes.GivenOrder ?? own),
            $"The calibration's file says that bit 0 is at the {Json.Name(own)}, but the other order was given. "
                + $"Leave that out, or correct the file."
        );
        return own;
    }

    /// <summary>The qubit behind each bit; by default bit k is qubit k.</summary>
    public static int[] Qubits(JsonElement root, int width, ReadingNotes notes)
    {
        notes.BitOrder = StatedOrder(root, notes) ?? BitOrder.Right;
        notes.IsBitOrderAssumed = StatedOrder(root, notes) is null && width > 1;
        if (root.Field("qubits") is null)
            return [.. Enumerable.Range(0, width)];
        var qubits = Array.ConvertAll(Typed.Items(root, "qubits"), qubit => notes.Qubit(qubit.ToString()));
        Require.That(
            qubits.Length == width,
            $"qubits lists {qubits.Length}, but the states have {width} bits. List one qubit for each, from bit 0."
        );
        return qubits;
    }
}
