namespace SpamPipeline.Cli.Tests.Planted.Lower;

/// <summary>Reaches upward where that is hardest to see: in a lambda, inside an asynchronous method.</summary>
internal sealed class Cellar
{
    public async Task<object> ClimbAsync() => await Task.Run(() => (object)new Upper.Attic(this));
}
