using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace SpamPipeline.Core;

/// <summary>Checks of users' input, and the pieces of their messages.</summary>
internal static class Require
{
    private const int LongestQuote = 80;
    private const int MostListed = 12;

    /// <summary>
    /// Throws <see cref="InvalidInputException"/> unless the condition holds. The message is built only then.
    /// </summary>
    public static void That(
        [DoesNotReturnIf(false)] bool condition,
        [InterpolatedStringHandlerArgument(nameof(condition))] ref Message message
    )
    {
        if (!condition)
            throw new InvalidInputException(message.Build());
    }

    public static void That([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
            throw new InvalidInputException(message);
    }

    public static void Rate(double value, string name) =>
        That(value is >= 0 and <= 1, $"{name} is {value}; give a fraction from 0 to 1, not a percentage.");

    /// <summary>Refuses a list with a null in it, which JSON allows whatever the element's type says.</summary>
    public static void NoNulls<T>(IEnumerable<T>? items, string name) =>
        That(items is null || items.All(item => item is not null), $"{name} holds a null; remove it.");

    /// <summary>Says where in the input any fault of the work lies.</summary>
    public static T Within<T>(string place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error)
        {
            throw At(place, error);
        }
    }

    /// <inheritdoc cref="Within{T}"/>
    public static void Within(string place, Action work)
    {
        try
        {
            work();
        }
        catch (InvalidInputException error)
        {
            throw At(place, error);
        }
    }

    /// <summary>A user's text, shortened and on one line, for a message.</summary>
    public static string Quote(string text)
    {
        if (text.Length <= LongestQuote)
            return $"'{Printable(text)}'";
        var wouldSplitCharacter = char.IsHighSurrogate(text[LongestQuote - 1]);
        var length = wouldSplitCharacter ? LongestQuote - 1 : LongestQuote;
        return $"'{Printable(text[..length])}…'";
    }

    /// <summary>
    /// Text without the characters that move a terminal's cursor, start a line in a log, or reorder the digits after
    /// them.
    /// </summary>
    public static string Printable(string text) =>
        text.Any(IsUnprintable) ? string.Concat(text.Select(c => IsUnprintable(c) ? '?' : c)) : text;

    /// <summary>The first few items, for a message.</summary>
    public static string List<T>(IEnumerable<T> items)
    {
        var all = items.ToList();
        var listed = string.Join(", ", all.Take(MostListed));
        return all.Count > MostListed ? $"{listed} and {all.Count - MostListed} more" : listed;
    }

    private static InvalidInputException At(string place, InvalidInputException error) =>
        new($"{place}: {error.Message}", error);

    private static bool IsUnprintable(char c)
    {
        var breaksLine = c is '\u2028' or '\u2029';
        var setsDirection = c is (>= '\u202a' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
        return char.IsControl(c) || breaksLine || setsDirection;
    }

    /// <summary>The compiler hands an interpolated message to this, which skips it if the condition holds.</summary>
    [InterpolatedStringHandler]
    internal ref struct Message
    {
        private DefaultInterpolatedStringHandler _text;

        public Message(int literalLength, int formattedCount, bool condition, out bool needed)
        {
            needed = !condition;
            _text = needed ? new(literalLength, formattedCount, CultureInfo.InvariantCulture) : default;
        }

        public void AppendLiteral(string value) => _text.AppendLiteral(value);

        public void AppendFormatted<T>(T value, string? format = null) => _text.AppendFormatted(value, format);

        public string Build() => _text.ToStringAndClear();
    }
}
