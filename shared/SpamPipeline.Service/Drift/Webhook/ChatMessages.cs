using System.Net.Mime;
using SpamPipeline.Core.Text;

namespace SpamPipeline.Service.Drift.Webhook;

/// <summary>Lines of text as Slack or Teams show them. No part can become a link, a mention or a style.</summary>
internal static class ChatMessages
{
    public static WebhookMessage For(WebhookFormat format, string id, string title, string[] lines)
    {
        var body = format == WebhookFormat.Slack ? Slack(title, lines) : Teams(title, lines);
        return new WebhookMessage(id, MediaTypeNames.Application.Json, body);
    }

    /// <summary>The blocks are the message, and the text is its notification.</summary>
    private static byte[] Slack(string title, string[] lines) =>
        Json.Write(
            new
            {
                text = WithoutSlackMarkup(title),
                mrkdwn = false,
                blocks = lines.Prepend(title).Select(SlackSection),
            }
        );

    private static object SlackSection(string line) =>
        new
        {
            type = "section",
            text = new
            {
                type = "plain_text",
                text = WithoutSlackMarkup(line),
                emoji = false,
            },
        };

    private static string WithoutSlackMarkup(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    /// <summary>An Adaptive Card, which both a Teams workflow and the older incoming webhook take.</summary>
    private static byte[] Teams(string title, string[] lines)
    {
        var paragraphs = lines.Select(line => TeamsParagraph(line, "Default")).Prepend(TeamsParagraph(title, "Bolder"));
        var card = new Dictionary<string, object>
        {
            ["$schema"] = "http://adaptivecards.io/schemas/adaptive-card.json",
            ["type"] = "AdaptiveCard",
            ["version"] = "1.2",
            ["body"] = paragraphs,
        };

        // A workflow's schema can require contentUrl. A dictionary keeps the null that an object would leave out.
        var attachment = new Dictionary<string, object?>
        {
            ["contentType"] = "application/vnd.microsoft.card.adaptive",
            ["contentUrl"] = null,
            ["content"] = card,
        };
        return Json.Write(new { type = "message", attachments = new[] { attachment } });
    }

    /// <summary>A TextRun, unlike a TextBlock, takes no Markdown.</summary>
    private static object TeamsParagraph(string line, string weight)
    {
        var run = new
        {
            type = "TextRun",
            text = WithoutCardFunctions(line),
            weight,
        };
        return new { type = "RichTextBlock", inlines = new[] { run } };
    }

    /// <summary>A card evaluates {{DATE(…)}} in any text, unless a space of no width parts the braces.</summary>
    private static string WithoutCardFunctions(string text) => text.Replace("{", "{\u200B", StringComparison.Ordinal);
}
