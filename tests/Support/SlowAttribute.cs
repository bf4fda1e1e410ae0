using System.Reflection;
using Xunit.v3;

namespace SpamPipeline.Testing;

/// <summary>
/// Puts a test or a class in the slow tier, which skips unless SPAM_SLOW is 1. <c>--filter Tier=Slow</c> selects it.
/// </summary>
/// <param name="reason">Completes "since it", as "draws many seeds" does.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class SlowAttribute(string reason) : BeforeAfterTestAttribute, ITraitAttribute
{
    private const string Name = "Tier";
    private const string Value = "Slow";
    private const string Variable = "SPAM_SLOW";

    /// <summary>For slow helpers, which a class may call as it starts, before this attribute runs.</summary>
    public static void Require(string reason)
    {
        var isMarked = TestContext.Current.Test?.Traits.GetValueOrDefault(Name)?.Contains(Value) == true;
        Assert.True(isMarked, $"This test must be marked [Slow], since it {reason}.");
        Assert.SkipUnless(
            Environment.GetEnvironmentVariable(Variable) == "1",
            $"This test is in the slow tier, since it {reason}. Set {Variable}=1 to run it."
        );
    }

    public override void Before(MethodInfo methodUnderTest, IXunitTest test) => Require(reason);

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new(Name, Value)];
}
