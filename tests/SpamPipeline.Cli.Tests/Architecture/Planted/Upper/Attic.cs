namespace SpamPipeline.Cli.Tests.Planted.Upper;

internal sealed record Attic(Lower.Cellar Below);
