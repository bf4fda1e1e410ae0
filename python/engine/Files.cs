using System.Text;
using SpamPipeline.Core.Formats.Calibrations;
using SpamPipeline.Core.Knowledge;
using SpamPipeline.Core.Protocols;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Engine;

/// <summary>What goes with a calibration file.</summary>
/// <param name="Shots">The shots behind each combined error, if the file gives no standard errors.</param>
/// <param name="Name">The file's name, which may hold its time.</param>
/// <param name="At">Of a table with several dates, the latest to use.</param>
/// <param name="BitOrder">Which end of a matrix's index or of a prepared state holds bit 0.</param>
internal sealed record OpenRequest(
    long? Shots = null,
    string? Name = null,
    DateTimeOffset? At = null,
    BitOrder? BitOrder = null
);

/// <summary>How to write a calibration.</summary>
/// <param name="Format">The name of the form.</param>
/// <param name="QubitCount">The device's size, since M3 wants an entry for every qubit.</param>
internal sealed record SaveRequest(string Format, int QubitCount = 0);

/// <summary>Operations on one attached file.</summary>
internal static class Files
{
    public static IReadOnlyList<byte[]> ReadCalibration(Call call) => Call.Reply(CalibrationOf(call));

    /// <summary>Replies with the file itself, and then with warnings of what it leaves out.</summary>
    public static IReadOnlyList<byte[]> WriteCalibration(Call call)
    {
        var request = call.Read<SaveRequest>();
        Require.That(
            request.QubitCount is >= 0 and <= Limits.DeviceQubits,
            $"The device's size is {request.QubitCount}; it must be 0 to {Limits.DeviceQubits}."
        );
        var format = Json.Choice<CalibrationFormat>(request.Format, "format")!.Value;
        var calibration = CalibrationCheck.Complete(Json.Read<Calibration>(Attached(call)));
        var file = Encoding.UTF8.GetBytes(CalibrationFile.Write(calibration, format, request.QubitCount));
        return [file, .. Call.Reply(CalibrationFile.Losses(calibration, format))];
    }

    /// <summary>Takes a calibration. A newer service may have given it fields that this release lacks.</summary>
    public static IReadOnlyList<byte[]> Tables(Call call)
    {
        using var document = Json.Parse(call.Request);
        var calibration = CalibrationCheck.Complete(Json.ReadForeign<Calibration>(document.RootElement));
        return Call.Reply(ProtocolCatalog.Tables(calibration));
    }

    /// <summary>Replies with the file in UTF-8, or with the text that an archive or an array stands for.</summary>
    public static IReadOnlyList<byte[]> Decode(Call call) =>
        [TextInput.ToUtf8(PackedFile.Unpack(Attached(call))).ToArray()];

    /// <summary>Replies with JSON, or a value as Python prints it, as strict JSON.</summary>
    public static IReadOnlyList<byte[]> Parse(Call call)
    {
        using var document = Json.Parse(Attached(call));
        return Call.Reply(document.RootElement);
    }

    public static Calibration CalibrationOf(Call call)
    {
        var request = call.Read<OpenRequest>();
        var series = CalibrationDialects.Read(Attached(call), request.Shots, request.BitOrder);
        return series.DatedByName(request.Name ?? "").Newest(request.At);
    }

    public static ReadOnlyMemory<byte> Attached(Call call)
    {
        Require.That(call.Attachments.Count == 1, "The operation takes one attachment.");
        return call.Attachments[0];
    }
}
