using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Storage;

/// <summary>Compares values by their stored form. Records that hold lists cannot be compared with ==.</summary>
internal static class Stored
{
    public static bool Alike<T>(T first, T second) => Json.Write(first).AsSpan().SequenceEqual(Json.Write(second));
}
