namespace SpamPipeline.Core.Formats.Results;

/// <summary>Rows of true and false come from two SDKs that put bit 0 at opposite ends.</summary>
internal static class BooleanRows
{
    public static void RequireOrder(BitOrder? order, int width) =>
        Require.That(
            order is not null || width == 1,
            "The shots are rows of true and false, which do not show which end is bit 0. Give bitOrder: "
                + "right for Qiskit's to_bool_array(), where bit 0 is last, "
                + "or left for Stim and for to_bool_array(order='little'), where it is first."
        );
}
