using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace SpamPipeline.Service.Storage;

/// <summary>Pieces of row keys and blob paths. They are part of the stored format.</summary>
internal static class Keys
{
    /// <summary>The partition of tables that have only one.</summary>
    public const string All = "all";

    /// <summary>Sorts after every key that starts with the text before it.</summary>
    public const string End = "~";

    /// <summary>Table Storage takes keys of up to 1 KiB in UTF-16, and a key may have several pieces.</summary>
    private const int LongestText = 256;
    private const int KeptOfLongText = 200;
    private const int DigestBytes = 12;
    private const int DigestDigitsInId = 10;
    private const int LongestId = 64;
    private const string TimeInId = "yyyyMMdd-HHmmss";
    private const int TickDigitsInSecond = 7;

    /// <summary>
    /// A user's text as a key: ASCII letters, digits and hyphens stay, and every other byte becomes _xx.
    /// </summary>
    public static string Text(string text)
    {
        var key = new StringBuilder(text.Length);
        foreach (var value in Encoding.UTF8.GetBytes(text))
        {
            if (char.IsAsciiLetterOrDigit((char)value) || value == '-')
                key.Append((char)value);
            else
                key.Append(CultureInfo.InvariantCulture, $"_{value:x2}");
        }

        if (key.Length <= LongestText)
            return key.ToString();

        // No escape has two underscores together, so a shortened key never equals a whole one.
        return $"{key.ToString(0, KeptOfLongText)}__{Digest(text)}";
    }

    public static string Number(int number) => number.ToString("D5", CultureInfo.InvariantCulture);

    public static string NewestFirst(DateTimeOffset time) =>
        (DateTimeOffset.MaxValue.UtcTicks - time.UtcTicks).ToString("D19", CultureInfo.InvariantCulture);

    public static string Digest(ReadOnlySpan<byte> content) =>
        Convert.ToHexStringLower(SHA256.HashData(content), 0, DigestBytes);

    public static string Digest(string text) => Digest(Encoding.UTF8.GetBytes(text));

    /// <summary>An id that shows its time.</summary>
    public static string Id(DateTimeOffset time, string unique) => IdStart(time) + Digest(unique)[..DigestDigitsInId];

    /// <summary>What all the ids of one second start with.</summary>
    public static string IdStart(DateTimeOffset time) =>
        $"{time.UtcDateTime.ToString(TimeInId, CultureInfo.InvariantCulture)}-";

    /// <summary>How <see cref="NewestFirst"/> starts in the second that an id shows; null if it shows none.</summary>
    public static string? NewestFirstPrefixOf(string id)
    {
        var shown = id.AsSpan(0, Math.Min(id.Length, TimeInId.Length));
        var isTime = DateTimeOffset.TryParseExact(
            shown,
            TimeInId,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var second
        );
        return isTime ? NewestFirst(second)[..^TickDigitsInSecond] : null;
    }

    /// <summary>Whether a caller's text could be one of our ids, and so is safe in a key.</summary>
    public static bool IsId(string text) =>
        text.Length is > 0 and <= LongestId && text.All(c => char.IsAsciiLetterOrDigit(c) || c == '-');
}
