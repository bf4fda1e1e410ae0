using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace SpamPipeline.Core;

/// <summary>Checks of users' input, and the pieces of their messages.</summary>
internal static class Require
{
    /// <summary>Throws <see cref="InvalidInputException"/> unless the condition holds. The message is built only then.</summary>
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
            throw new InvalidInputException($"{place}: {error.Message}", error);
        }
    }

    /// <summary>A user's text, shortened and on one line, for a message.</summary>
    public static string Quote(string text) =>
        text.Length <= 80
            ? $"'{Printable(text)}'"
            : $"'{Printable(text[..(char.IsHighSurrogate(text[79]) ? 79 : 80)])}…'";

    /// <summary>Text without the characters that move a terminal's cursor, start a line in a log, or reorder the digits after them.</summary>
    public static string Printable(string text)
    {
        static bool Acts(char c) =>
            char.IsControl(c) || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');
        return text.Any(Acts) ? string.Concat(text.Select(c => Acts(c) ? '?' : c)) : text;
    }

    /// <summary>The first few items, for a message.</summary>
    public static string List<T>(IEnumerable<T> items)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(12)) + (all.Count > 12 ? $" and {all.Count - 12} more" : "");
    }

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
